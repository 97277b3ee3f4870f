label: DPA
module: baselines.dpa
grid: {k: 10, max_k: 100, z: 1.65}
