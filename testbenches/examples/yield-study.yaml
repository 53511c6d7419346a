# Which analyzer, and how many spares, for a 256 x 64 RAM?
rows: 256
cols: 64
methods: [esp, lrm, lo-star, bitmap-1d, sfcc, cresta]
spares: [2+2, 3+3, 4+4]
faults-per-die: 2-12:2
distribution: poisson
shapes: [cell=50, same-row=15, same-column=15, twin=8, twin-vertical=8, cluster=4]
dies: 200
