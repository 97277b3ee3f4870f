label: U-SPEC
module: baselines.uspec
grid: {p: 1000, k: [4, 5, 7, 10]}
paper_grids:
  - datasets: [mnist8m, deformed-digits-8m, deformed-digits]
    grid: {p: 300, k: [4, 5, 6, 7, 8, 9, 10]}
  - datasets: [pendigits, usps, usps-11k, letters, mnist, covertype, pamap2, daily-sports]
    grid: {p: [500, 1000, 1500, 2000, 2500, 3000], k: [4, 5, 6, 7, 8, 9, 10]}
cheap: {p: 200}
priority: 4  # its grid is long
