# The test of the defaults on data that had no part in their development. Never tune on these sets.
datasets: ${joined:${.tables.unseen.means.Tables},${.tables.unseen.means.Matrices}}
protocol: best # the true labels pick between a rival's two runs

runs:
  cluprop: {grid: {metric: auto}} # CluProp(), on each set as it comes

  leiden-plain: {}
  scanpy-leiden: {}
  umap-hdbscan: {seeds: 3} # the slowest by far
  umap-legacy: {method: umap-hdbscan, grid: {compatibility_layout: true}, seeds: 3}
  bertopic: {seeds: 3}
  hdbscan-default: {}
  plscan: {}
  evoc: {grid: {metric: cosine}}
  gaussian-mixture: {}
  kmeans-silhouette: {}
  kmeans: {}

  leiden-plain-prepared: {method: leiden-plain, prepared: true}
  scanpy-leiden-prepared: {method: scanpy-leiden, prepared: true}
  umap-hdbscan-prepared: {method: umap-hdbscan, seeds: 3, prepared: true}
  umap-legacy-prepared: {method: umap-hdbscan, grid: {compatibility_layout: true}, seeds: 3, prepared: true}
  bertopic-prepared: {method: bertopic, seeds: 3, prepared: true}
  hdbscan-prepared: {method: hdbscan-default, prepared: true}
  plscan-prepared: {method: plscan, prepared: true}
  evoc-prepared: {method: evoc, grid: {metric: cosine}, prepared: true}
  gaussian-mixture-prepared: {method: gaussian-mixture, prepared: true}
  kmeans-silhouette-prepared: {method: kmeans-silhouette, prepared: true}
  kmeans-prepared: {method: kmeans, prepared: true}

tables:
  unseen:
    title: Each method's defaults on data sets that had no part in developing CluProp's
    note: &twice >-
      CluProp gets each set as it comes, and its time includes preparing it. Each rival runs on the plain numbers and
      after a usual preparation, and is shown at the better of the two. EVoC compares directions, so it runs under cosine.
    layout: wide
    means: &groups
      Mean: ${....datasets}
      Tables: [
        holdout-olive, holdout-athletes, holdout-possum, holdout-oils, holdout-diabetes, holdout-ecoli, holdout-zoo,
        holdout-heart, holdout-vertebral, holdout-raisin,
      ]
      Matrices: [holdout-tissues, holdout-glioma, holdout-jaffe, holdout-classic3, holdout-amazon, holdout-dslr, holdout-osmfish]
    measures: [ami, labelled_ami, labelled, clusters, seconds]
    methods: &methods
      cluprop: {}
      leiden-plain: {run: [leiden-plain, leiden-plain-prepared]}
      scanpy-leiden: {run: [scanpy-leiden, scanpy-leiden-prepared]}
      umap-hdbscan: {run: [umap-hdbscan, umap-hdbscan-prepared]}
      umap-legacy: {run: [umap-legacy, umap-legacy-prepared], label: "UMAP + HDBSCAN, legacy layout"}
      bertopic: {run: [bertopic, bertopic-prepared]}
      hdbscan: {run: [hdbscan-default, hdbscan-prepared]}
      plscan: {run: [plscan, plscan-prepared]}
      evoc: {run: [evoc, evoc-prepared]}
      gaussian-mixture: {run: [gaussian-mixture, gaussian-mixture-prepared]}
      kmeans-silhouette: {run: [kmeans-silhouette, kmeans-silhouette-prepared]}
      kmeans: {run: [kmeans, kmeans-prepared]}
  unseen-summary:
    title: Mean scores and ranks on the unseen data sets
    note: *twice
    layout: summary
    means: *groups
    measures: [ami, ari]
    methods: *methods

figures:
  unseen-ranks:
    title: Mean ranks on the unseen data sets
    note: *twice
    kind: ranks
    methods: *methods
