# Which analyzer, and how many spares, for a 256 x 64 RAM?
rows: 256
cols: 64
methods: [exact, repair-most, esp, net-gradient]
spares: [2+2, 3+3, 4+4]
faults-per-die: 2-12:2
distribution: negative-binomial
shapes:
  [cell=50, same-row=15, same-column=15, twin=6, twin-vertical=6, cluster=4, row-8=2, column-8=2]
dies: 500
