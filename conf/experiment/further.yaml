# The defaults on further sets of their development: texts in three languages, genes, faces, tables and shapes.
datasets: ${joined:${.runs.evoc.datasets},[unseen-shapes]}

runs:
  cluprop: {}
  leiden-plain: {}
  scanpy-leiden: {}
  umap-hdbscan: {seeds: 3} # the slowest by far
  umap-legacy: {method: umap-hdbscan, grid: {compatibility_layout: true}, seeds: 3}
  bertopic: {seeds: 3}
  hdbscan-default: {}
  plscan: {}
  evoc:
    grid: {metric: cosine}
    datasets: &real [
      unseen-masakhane, unseen-gnad, unseen-thucnews, unseen-muraro, unseen-lymphoma, unseen-pie, unseen-pixraw,
      unseen-kannada, unseen-dig, unseen-frogs, unseen-beans, unseen-mice,
    ]
  evoc-shapes: {method: evoc, datasets: [unseen-shapes]}  # left out, with the reason
  kmeans: {}

tables:
  further:
    title: Each method's defaults on further real sets and shapes
    note: >-
      EVoC compares directions, so it runs under cosine, and not on the shapes. Rows that a shape marks as noise are
      clustered but not scored. CluProp's defaults were developed on these sets, so they are no test of it on new data.
    layout: wide
    means: &groups {Mean of the real sets: *real, Mean of the shapes: [unseen-shapes]}
    measures: [ami, labelled_ami, labelled, seconds]
    methods: &methods
      cluprop: {}
      leiden-plain: {}
      scanpy-leiden: {}
      umap-hdbscan: {}
      umap-legacy: {label: "UMAP + HDBSCAN, legacy layout"}
      bertopic: {}
      hdbscan: {run: hdbscan-default}
      plscan: {}
      evoc: {run: [evoc, evoc-shapes]}
      kmeans: {}
  further-summary:
    title: Mean scores and ranks on the further data sets
    layout: summary
    means: *groups
    measures: [ami, ari]
    methods: *methods

figures:
  further-ranks:
    title: Mean ranks on the further data sets
    kind: ranks
    panels: [{title: Real sets, datasets: *real}, {title: Shapes, datasets: [unseen-shapes]}]
    methods: *methods
