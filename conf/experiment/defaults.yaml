# What a user without labels gets. Each method runs at one setting, on every data set.
runs:
  cluprop: &everywhere
    datasets: &all [
      mnist, fashion-mnist, optdigits, multifeature, letters, usps, pendigits, soybean, semeion, dermatology,
      shapes/aggregation, shapes/atom, shapes/chainlink, shapes/compound, shapes/d31, shapes/flame,
      shapes/hepta, shapes/jain, shapes/lsun, shapes/pathbased, shapes/r15, shapes/s1, shapes/spiral,
      shapes/target, shapes/tetra, shapes/twodiamonds, shapes/unbalance, shapes/wingnut,
    ]
  leiden: {datasets: *all, grid: {n_neighbors: 8}}
  hdbscan-default: *everywhere
  umap-hdbscan: *everywhere
  evoc: *everywhere

tables:
  defaults:
    title: Each method's defaults, with no use of the labels
    note: >-
      The ten sets are under cosine and the shapes under L2. EVoC has no metric but cosine.
      CluProp's defaults were developed on these data sets, so they are no test of it on new data.
    layout: wide
    datasets: *all
    means:
      Mean of the ten sets: &ten [
        mnist, fashion-mnist, optdigits, multifeature, letters, usps, pendigits, soybean, semeion, dermatology,
      ]
      Mean of the shapes: &shapes [
        shapes/aggregation, shapes/atom, shapes/chainlink, shapes/compound, shapes/d31, shapes/flame,
        shapes/hepta, shapes/jain, shapes/lsun, shapes/pathbased, shapes/r15, shapes/s1, shapes/spiral,
        shapes/target, shapes/tetra, shapes/twodiamonds, shapes/unbalance, shapes/wingnut,
      ]
    measures: [ami, ari, clusters, seconds]
    methods:
      cluprop: {}
      leiden: {label: "Leiden, k = 8"}
      hdbscan: {run: hdbscan-default}
      umap-hdbscan: {}
      evoc: {}

figures:
  defaults-shapes:
    title: Each method's defaults on five shapes
    kind: clusters
    datasets: [shapes/aggregation, shapes/compound, shapes/jain, shapes/pathbased, shapes/spiral]
    methods: {cluprop: {}, leiden: {label: "Leiden, k = 8"}, hdbscan-default: {}, umap-hdbscan: {}}

claims:
  defaults-embeddings:
    statement: The defaults average 80.5 AMI on the ten sets, and score 91 on MNIST.
    source: &target This project's target
    checks:
      - {rule: value, table: defaults, datasets: *ten, mean: true, of: [cluprop], at_least: 80.5}
      - {rule: value, table: defaults, datasets: [mnist], of: [cluprop], at_least: 91}
  defaults-shapes:
    statement: The defaults average 92 AMI on the shapes.
    source: *target
    checks: [{rule: value, table: defaults, datasets: *shapes, mean: true, of: [cluprop], at_least: 92}]
  defaults-over-rivals:
    statement: On the ten sets and on the shapes, the defaults average more than those of each other method.
    source: *target
    checks:
      - {rule: margin, table: defaults, datasets: *ten, mean: true, of: [cluprop], over: [leiden, "*hdbscan", evoc], at_least: 0}
      - {rule: margin, table: defaults, datasets: *shapes, mean: true, of: [cluprop], over: [leiden, "*hdbscan"], at_least: 0}
  defaults-cost:
    statement: On MNIST the defaults cost at most twice one Leiden fit, neighbours included.
    source: *target
    checks:
      - {rule: ratio, table: defaults, measure: seconds, datasets: [mnist], of: [cluprop], over: [leiden], at_most: 2}
