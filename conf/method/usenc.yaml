label: U-SENC
module: baselines.usenc
grid: {n_members: 10}
grids:
  - datasets: [mnist8m, deformed-digits]
    grid: {p: 300, n_members: 5}
  - datasets: [covertype, pamap2]
    grid: {n_members: 5}
cheap: {p: 200}
