defaults: [leiden]
label: Louvain
grid: {propagation: louvain}
