# A small RAM with a dead row, two weak lines and a stray cell.
# Keys are the command line's flags, and flags override them.
version: 1
rows: 32
cols: 16
spare-rows: 3
spare-cols: 3
march: March C-
analyzer: esp
faults: first-faults.csv
vcd: out/first-run.vcd
