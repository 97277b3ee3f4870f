defaults: [leiden]
label: Hybrid
grid: {propagation: hybrid}
