# 16-bit words whose two halves each own a spare column, under a test with word backgrounds.
version: 1
rows: 64
cols: 8
width: 16
spare-rows: 2
spare-cols: 2
col-groups: 2
analyzer: bitmap-1d
march: March-CW
faults:
  - { row: "*", col: 2, bit: 3 }
  - { row: 9, col: 5, bit: 12 }
  - { row: 40, col: 1, bit: 0 }
  - { row: 40, col: 6, bit: 7 }
