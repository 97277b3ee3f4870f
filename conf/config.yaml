# A study goes over these, and `--config seeds=1 overrides="limits.minutes=240"` over both.
defaults:
  - _self_
  - study: paper

# Three ways to cut the work. A table says so when one applies to it.
seeds: 5
max_settings: null # thins each job's grid evenly
cheap: false # uses each method's `cheap` values, such as few epochs

protocol: best # how a table picks each method's setting, unless it says so itself: best, default or transfer

threads: 32 # the most for a timed job, if the method, the data, --cores and the machine can use them
check_fit: true # leaves out each job that is forecast not to fit the disk or the memory
shard_rows: 2000000 # exact and fast searches run as one job for so many rows

# Passing a limit is a result. The job runs again once that limit is raised.
limits:
  minutes: 120 # one search, one warm-up, or one setting with one seed
  job_minutes: 2820 # a job's whole grid, with all seeds
  memory_gb: 8 # a large data set asks for more in its own file

# What `--config dataset=NAME` runs.
compare:
  methods: [cluprop, leiden, louvain, dane, dbscan, hdbscan, optics, dpc, dpa, dbhd, kmeans, sc, spectacl-normalized, uspec]
  measures: null # those of its tables, in place of the usual ones
  budget_minutes: 10 # a method is left out if one setting is estimated to need more on one core

# What several files take by interpolation, as in ${shared.k}.
shared:
  k: [4, 6, 8, 10, 12, 14, 16, 18, 20]
  # The paper's searches. One for 20 neighbours serves every k above.
  exact: {knn: exact, search_k: 20}
  nndescent: {knn: nndescent, n_trees: 8, n_iters: 5, leaf_size: 50, search_k: 20}
  nndescent_coarse: {knn: nndescent, n_trees: 8, n_iters: 1, leaf_size: 50} # on PAMAP2
  nndescent_mnist8m: {knn: nndescent, n_trees: 8, n_iters: 1, leaf_size: k}
  seed_orders: [knn, degree] # DANE's: the paper's, and that of its authors' code
  mnist_metrics: [cosine, euclidean, manhattan, jensen_shannon]
  pamap2_metrics: [cosine, euclidean, manhattan, canberra]
  small_sets: [optdigits, multifeature, letters, usps, usps-11k, pendigits, soybean, semeion, dermatology]
  ten_sets: [mnist, fashion-mnist, optdigits, multifeature, letters, usps, pendigits, soybean, semeion, dermatology]
  texts: [agnews, banking77, clinc150, stackoverflow, tweet]
  heuristics: [
    nothing, flat weights, raised resolution, pieces, dense flow, valley, shared neighbours, usual sharing, thin sides,
    chance gaps, islands, families, near copies, rounding, locations, scales, second opinion,
  ]
  cells: [mouse-bladder]
  images: [coil20, orl, isolet] # the last is of spoken letters
  hard_shapes: [
    hard-shapes/a1, hard-shapes/a2, hard-shapes/a3, hard-shapes/birch1, hard-shapes/chameleon_t4_8k,
    hard-shapes/chameleon_t5_8k, hard-shapes/chameleon_t7_10k, hard-shapes/chameleon_t8_8k, hard-shapes/engytime,
    hard-shapes/hdbscan, hard-shapes/s2, hard-shapes/s3, hard-shapes/s4, hard-shapes/square, hard-shapes/worms_2,
  ]
  shapes: [
    shapes/aggregation, shapes/atom, shapes/chainlink, shapes/compound, shapes/d31, shapes/flame,
    shapes/hepta, shapes/jain, shapes/lsun, shapes/pathbased, shapes/r15, shapes/s1, shapes/spiral,
    shapes/target, shapes/tetra, shapes/twodiamonds, shapes/unbalance, shapes/wingnut,
  ]
