defaults: [leiden]
label: LPA
grid: {propagation: lpa}
threads: 1
