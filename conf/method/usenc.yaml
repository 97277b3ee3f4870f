label: U-SENC
module: baselines.usenc
grid: {n_members: 10}
paper_grids:
  - datasets: [mnist8m, deformed-digits-8m, deformed-digits]
    grid: {p: 300, n_members: 5}
  - datasets: [covertype, pamap2, daily-sports]
    grid: {n_members: 5}
cheap: {p: 200}
