# A check for a build script: `birasim run` exits 1 unless the result meets `expect`.
version: 1
rows: 8
cols: 8
spare-rows: 2
spare-cols: 2
analyzer: esp
faults:
  - { row: 1, col: 0 }
  - { row: 1, col: 6 }
  - { row: 3, col: 4, type: sa0 }
  - { row: 6, col: 4 }
expect:
  status: repaired
  retest: pass
  rows: [1]
  cols: [{ col: 4 }]
  cycles: { analysis: "<= 10" }
