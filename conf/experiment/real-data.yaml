# The defaults on what people cluster, against the tools that they would pick. Each has one setting for all data.
datasets: ${joined:${shared.texts},${shared.cells},${shared.images},${shared.hard_shapes}}

runs:
  cluprop: {}
  scanpy-leiden: {}
  umap-hdbscan: {}
  hdbscan-default: {}
  evoc:
    datasets: ${joined:${shared.texts},${shared.cells},${shared.images}}
    grid: {metric: cosine}
  evoc-shapes: {method: evoc, datasets: "${shared.hard_shapes}"}  # left out, with the reason
  kmeans: {}

tables:
  real-data:
    title: Each method's defaults on texts, cells, images and hard shapes
    note: >-
      k-means alone is given the number of classes. EVoC compares directions, so it runs under cosine, and not on the
      shapes. Rows that a shape marks as noise are clustered but not scored. CluProp's defaults were developed on all
      of these sets or on samples of them, so they are no test of it on new data.
    layout: wide
    means:
      Mean of the texts: ${shared.texts}
      Mean of the images: ${shared.images}
      Mean of the hard shapes: ${shared.hard_shapes}
    measures: [ami, clusters, seconds]
    methods:
      cluprop: {}
      scanpy-leiden: {}
      umap-hdbscan: {}
      hdbscan: {run: hdbscan-default}
      evoc: {run: [evoc, evoc-shapes]}
      kmeans: {}

figures:
  accuracy-time:
    title: Accuracy against time, with each method's defaults
    note: k-means alone is given the number of classes. CluProp's defaults were developed on these sets.
    kind: tradeoff
    main: true
    panels:
      - {title: Texts, datasets: "${shared.texts}"}
      - {title: Cells, datasets: "${shared.cells}"}
      - {title: Images and sounds, datasets: "${shared.images}"}
      - {title: Hard shapes, datasets: "${shared.hard_shapes}"}
    methods: ${...tables.real-data.methods}

claims:
  real-texts:
    statement: On the texts, the defaults average more than each method that is not given the number of classes.
    source: This project's target
    checks:
      - {rule: margin, table: real-data, datasets: "${shared.texts}", mean: true, of: [cluprop], over: [scanpy-leiden, "*hdbscan", evoc], at_least: 0}
  real-cells:
    statement: On the cells, the defaults score more than each method that is not given the number of classes.
    source: This project's target
    checks:
      - {rule: margin, table: real-data, datasets: "${shared.cells}", mean: true, of: [cluprop], over: [scanpy-leiden, "*hdbscan", evoc], at_least: 0}
  real-images:
    statement: On the images, the defaults average more than each method that is not given the number of classes.
    source: This project's target
    checks:
      - {rule: margin, table: real-data, datasets: "${shared.images}", mean: true, of: [cluprop], over: [scanpy-leiden, "*hdbscan", evoc], at_least: 0}
  real-hard-shapes:
    statement: On the hard shapes, the defaults average more than each method that is not given the number of classes.
    source: This project's target
    checks:
      - {rule: margin, table: real-data, datasets: "${shared.hard_shapes}", mean: true, of: [cluprop], over: [scanpy-leiden, "*hdbscan"], at_least: 0}
