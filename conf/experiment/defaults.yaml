# What a user without labels gets. Each method runs at one setting, on every data set.
datasets: ${joined:${shared.ten_sets},[shapes]}

runs:
  cluprop: {}
  leiden: {grid: {n_neighbors: 8}}
  hdbscan-default: {}
  umap-hdbscan: {seeds: 2} # each takes a minute on the largest sets
  umap-legacy: {method: umap-hdbscan, grid: {compatibility_layout: true}, seeds: 2}
  evoc: {}

tables:
  defaults:
    title: Each method's defaults, with no use of the labels
    note: >-
      The ten sets are under cosine and the shapes under L2. EVoC has no metric but cosine.
      CluProp's defaults were developed on these data sets, so they are no test of it on new data.
    layout: wide
    means:
      Mean of the ten sets: ${shared.ten_sets}
      Mean of the shapes: [shapes]
    measures: [ami, ari, labelled_ami, labelled, clusters, seconds]
    methods:
      cluprop: {}
      leiden: {label: "Leiden, k = 8"}
      hdbscan: {run: hdbscan-default}
      umap-hdbscan: {}
      umap-legacy: {label: "UMAP + HDBSCAN, legacy layout"}
      evoc: {}

figures:
  defaults-shapes:
    title: Each method's defaults on five shapes
    kind: clusters
    datasets: [shapes/aggregation, shapes/compound, shapes/jain, shapes/pathbased, shapes/spiral]
    methods: {cluprop: {}, leiden: {label: "Leiden, k = 8"}, hdbscan-default: {}, umap-legacy: {label: UMAP + HDBSCAN}}

claims:
  defaults-embeddings:
    statement: The defaults average 80.5 AMI on the ten sets, and score 91 on MNIST.
    source: This project's target
    checks:
      - {rule: value, table: defaults, datasets: "${shared.ten_sets}", mean: true, of: [cluprop], at_least: 80.5}
      - {rule: value, table: defaults, datasets: [mnist], of: [cluprop], at_least: 91}
  defaults-shapes:
    statement: The defaults average 92 AMI on the shapes.
    source: This project's target
    checks: [{rule: value, table: defaults, datasets: [shapes], mean: true, of: [cluprop], at_least: 92}]
  defaults-over-rivals:
    statement: On the ten sets and on the shapes, the defaults average more than those of each other method.
    source: This project's target
    checks:
      - {rule: margin, table: defaults, datasets: "${shared.ten_sets}", mean: true, of: [cluprop], over: [leiden, "*hdbscan", umap-legacy, evoc], at_least: 0}
      - {rule: margin, table: defaults, datasets: [shapes], mean: true, of: [cluprop], over: [leiden, "*hdbscan", umap-legacy], at_least: 0}
  defaults-cost:
    statement: On MNIST the defaults cost at most twice one Leiden fit, neighbours included.
    source: This project's target
    checks:
      - {rule: ratio, table: defaults, measure: seconds, datasets: [mnist], of: [cluprop], over: [leiden], at_most: 2}
