title: A demonstration on toy data
description: >-
  The methods, kinds of figure and claim rules, on a few hundred rows with cut grids. It shows that the pipeline
  works. It tests nothing in the paper and ranks no methods: the claims here are examples, about this data alone.
experiments: [demo, demo-packages]
compare: [flowers]

settings:
  seeds: 2
  max_settings: 4
  cheap: true
  compare:
    methods: [cluprop, leiden, dane, dbscan, hdbscan, kmeans]
