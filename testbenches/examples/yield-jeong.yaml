# The experiment of Jeong et al. 2009 through the SFCC circuit: 18 x 50,000 dies.
rows: 1024
cols: 1024
spare-rows: 5
spare-cols: 5
methods: sfcc
faults-per-die: 1-18
# About 69% of the faults on repairable dies then share no line, as in the paper.
shapes: [cell=83, same-row=8.5, same-column=8.5]
order: shuffled
dies: 50000
