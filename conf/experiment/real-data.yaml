# The defaults on what people cluster, against the tools that they would pick. Each has one setting for all data.
datasets: ${joined:${shared.texts},${shared.cells},${shared.images},[hard-shapes]}

runs:
  cluprop: {}
  leiden-plain: {}
  scanpy-leiden: {}
  umap-hdbscan: {seeds: 2} # each takes a minute on the largest sets
  umap-legacy: {method: umap-hdbscan, grid: {compatibility_layout: true}, seeds: 2}
  bertopic: {seeds: 2}
  hdbscan-default: {}
  plscan: {}
  evoc:
    datasets: ${joined:${shared.texts},${shared.cells},${shared.images}}
    grid: {metric: cosine}
  evoc-shapes: {method: evoc, datasets: [hard-shapes]}  # left out, with the reason
  genie: {}
  kmeans: {}

tables:
  real-data:
    title: Each method's defaults on texts, cells, images and hard shapes
    note: >-
      EVoC compares directions, so it runs under cosine, and not on the shapes. Rows that a shape marks as noise are
      clustered but not scored. CluProp's defaults were developed on all of these sets or on samples of them, so they
      are no test of it on new data.
    layout: wide
    means:
      Mean of the texts: ${shared.texts}
      Mean of the images: ${shared.images}
      Mean of the hard shapes: [hard-shapes]
    measures: [ami, labelled_ami, labelled, clusters, seconds]
    methods:
      cluprop: {}
      leiden-plain: {}
      scanpy-leiden: {}
      umap-hdbscan: {}
      umap-legacy: {label: "UMAP + HDBSCAN, legacy layout"}
      bertopic: {}
      hdbscan: {run: hdbscan-default}
      plscan: {}
      evoc: {run: [evoc, evoc-shapes]}
      genie: {}
      kmeans: {}

figures:
  accuracy-time:
    title: Accuracy against time, with each method's defaults
    note: CluProp's defaults were developed on these sets.
    kind: tradeoff
    main: true
    panels:
      - {title: Texts, datasets: "${shared.texts}"}
      - {title: Cells, datasets: "${shared.cells}"}
      - {title: Images and sounds, datasets: "${shared.images}"}
      - {title: Hard shapes, datasets: [hard-shapes]}
    methods: ${...tables.real-data.methods}

claims:
  real-texts:
    statement: On the texts, the defaults average more than each method that is not told the number of classes.
    source: This project's target
    checks:
      - &lead {rule: margin, table: real-data, datasets: "${shared.texts}", mean: true, of: [cluprop], over: ["*leiden*", "*hdbscan", umap-legacy, bertopic, plscan, evoc], at_least: 0}
  real-cells:
    statement: On the cells, the defaults score more than each method that is not told the number of classes.
    source: This project's target
    checks: [{<<: *lead, datasets: "${shared.cells}"}]
  real-images:
    statement: On the images, the defaults average more than each method that is not told the number of classes.
    source: This project's target
    checks: [{<<: *lead, datasets: "${shared.images}"}]
  real-hard-shapes:
    statement: On the hard shapes, the defaults average more than each method that is not told the number of classes.
    source: This project's target
    checks: [{<<: *lead, datasets: [hard-shapes], over: ["*leiden*", "*hdbscan", umap-legacy, bertopic, plscan]}]
