# PyNNDescent, UMAP and EVoC each compile for minutes on first use, so `make run` leaves this part of the demo out.
datasets: [digits-small]

runs:
  paper-stack:
    method: leiden
    search: ${shared.nndescent}
    grid: {n_neighbors: [4, 8, 12, 16], backend: igraph}
    seeds: 1
  umap-hdbscan: {seeds: 1}
  evoc: {seeds: 1}
  genie: {}
  leiden-plain: {seeds: 1}
  scanpy-leiden: {seeds: 1}

tables:
  demo-packages:
    title: Other packages on 450 small images of digits
    measures: [ami, labelled_ami, labelled, clusters, seconds]
    methods:
      paper-stack: {label: "Leiden, PyNNDescent and igraph"}
      umap-hdbscan: {}
      evoc: {}
      genie: {}
      leiden-plain: {}
      scanpy-leiden: {}
