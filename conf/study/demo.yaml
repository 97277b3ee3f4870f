title: A demonstration on toy data
description: >-
  Every method, kind of figure and claim rule, on a few hundred rows with cut grids. It shows that the pipeline
  works. It tests nothing in the paper and ranks no methods: the claims here are examples, about this data alone.
experiments: [demo]
compare: [flowers]
settings:
  seeds: 2
  max_settings: 4
  cheap: true
  threads: 1
  compare: {methods: [cluprop, leiden, dane, dbscan, hdbscan, kmeans]}
