# The paper's claims that none of its tables can test. Where a run repeats one in mnist.yaml, they share the job.
datasets: [mnist]
protocol: best # as in the paper
paper_grids: true

runs:
  leiden: {search: "${shared.nndescent}", grid: {backend: leidenalg}}
  dane: {search: "${shared.nndescent}", grid: {density: "${shared.seed_orders}"}}
  exact: {method: leiden, search: "${shared.exact}", grid: {n_neighbors: 8, backend: leidenalg}}
  fast: {method: leiden, grid: {knn: fast, search_k: 20, n_neighbors: 8, backend: leidenalg}}
  metrics:
    method: leiden
    search: ${shared.nndescent}
    grid: {n_neighbors: 8, backend: leidenalg, metric: "${shared.mnist_metrics}"}
  leiden-coarse:
    method: leiden
    search: ${shared.nndescent}
    grid: {n_trees: [4, 8], n_iters: 1, n_neighbors: 8, backend: leidenalg}
  louvain: {search: "${shared.nndescent}", grid: {backend: igraph}}
  louvain-coarse:
    method: louvain
    search: ${shared.nndescent}
    grid: {n_trees: [4, 8], n_iters: 1, n_neighbors: 8, backend: igraph}
  dane-coarse:
    method: dane
    search: ${shared.nndescent}
    grid: {n_trees: [4, 8], n_iters: 1, n_neighbors: 14, density: "${shared.seed_orders}"}
  weights:
    method: leiden
    search: ${shared.nndescent}
    grid: {n_neighbors: 8, backend: leidenalg, weights: [unit, rank, local, inverse, distance]}
  backends:
    method: leiden
    search: ${shared.nndescent}
    grid: {n_neighbors: 14, backend: [leidenalg, igraph, native]}

tables:
  ablation-search:
    title: Exact and approximate neighbours on MNIST (Leiden, k = 8)
    note: Each search finds 20 neighbours. The exact search is this library's own.
    measures: [ami, ari, neighbor_seconds]
    methods:
      exact: {label: Exact}
      nndescent: {label: PyNNDescent, run: leiden, where: {n_neighbors: 8}}
      fast: {label: Native approximate search}
  ablation-k:
    title: The number of neighbours on MNIST
    measures: [ami, ari, clusters]
    methods:
      leiden: {label: Leiden, each: {n_neighbors: "${shared.k}"}}
      dane: {label: DANE, where: {density: knn}, each: {n_neighbors: "${shared.k}"}}
      dane-degree: {label: "DANE, seeds by degree", run: dane, where: {density: degree}, each: {n_neighbors: "${shared.k}"}}
  ablation-metric:
    title: The metric on MNIST (Leiden, k = 8)
    measures: [ami, ari, neighbor_seconds]
    methods:
      leiden: {label: Leiden, run: metrics, each: {metric: "${shared.mnist_metrics}"}}
  ablation-quality:
    title: The quality of PyNNDescent's graph on MNIST (Leiden and Louvain at k = 8, DANE at k = 14)
    measures: [ami, ari, neighbor_seconds]
    methods:
      leiden: {label: "Leiden, 5 iterations, n_trees = 8", where: {n_neighbors: 8}}
      leiden-coarse: {label: "Leiden, 1 iteration", each: {n_trees: [8, 4]}}
      louvain: {label: "Louvain, 5 iterations, n_trees = 8", where: {n_neighbors: 8}}
      louvain-coarse: {label: "Louvain, 1 iteration", each: {n_trees: [8, 4]}}
      dane: {label: "DANE, 5 iterations, n_trees = 8", where: {n_neighbors: 14, density: knn}}
      dane-coarse: {label: "DANE, 1 iteration", where: {density: knn}, each: {n_trees: [8, 4]}}
      dane-degree: {label: "DANE, seeds by degree, 5 iterations, n_trees = 8", run: dane, where: {n_neighbors: 14, density: degree}}
      dane-degree-coarse: {label: "DANE, seeds by degree, 1 iteration", run: dane-coarse, where: {density: degree}, each: {n_trees: [8, 4]}}
  ablation-weights:
    title: Edge weights on MNIST (Leiden, k = 8)
    note: The paper's text asks for distances in one place and similarities in the next. Its code passes no weights.
    measures: [ami, ari, clusters]
    methods:
      unit: {label: No weights, run: weights, where: {weights: unit}}
      weighted-distance: {label: Distance, run: weights, where: {weights: distance}}
      weighted-inverse: {label: Inverse distance, run: weights, where: {weights: inverse}}
      weighted-local: {label: Locally scaled, run: weights, where: {weights: local}}
      weighted-rank: {label: By rank, run: weights, where: {weights: rank}}
  ablation-dane:
    title: DANE's two seed orders, and three implementations of Leiden, on one graph of MNIST (k = 14)
    note: >-
      The paper orders seeds by the distance to the k-th neighbour, and its code orders them by degree.
      Propagation includes building the graph.
    measures: [ami, clusters, propagation_seconds]
    methods:
      dane: {label: "DANE, seeds by distance", where: {n_neighbors: 14, density: knn}}
      dane-degree: {label: "DANE, seeds by degree", run: dane, where: {n_neighbors: 14, density: degree}}
      leidenalg: {label: "Leiden, leidenalg", run: backends, where: {backend: leidenalg}}
      igraph: {label: "Leiden, igraph", run: backends, where: {backend: igraph}}
      native: {label: "Leiden, native", run: backends, where: {backend: native}}

# docs/reproduction.md lists the bounds that stand for the paper's words.
# DANE is judged with the seed order of the authors' code.
claims:
  mnist-headline:
    statement: CluProp reaches 90% AMI on MNIST (the paper names no k, so the best counts).
    source: Section 1; paragraph "Scalability"
    paper: 90% AMI
    title: The introduction's 90% AMI
    main: 6
    note: The paper's tables give 89 ± 1 with Leiden in 20 seconds, and 91 ± 1 with Louvain in 19.
    checks: [{rule: value, table: ablation-k, of: [leiden-*], reaches: 90}]
  approximate-as-good:
    statement: On MNIST, PyNNDescent's neighbours cluster about as well as exact ones.
    source: Section 5.1; paragraph "While graph construction"
    paper: comparable
    checks: [{rule: margin, table: ablation-search, of: [exact], over: [nndescent], at_most: 2}]
  approximate-faster:
    statement: On MNIST, PyNNDescent is nearly six times as fast as exact search.
    source: Section 5.1; paragraph "While graph construction"
    paper: nearly six times
    checks:
      - {rule: ratio, table: ablation-search, measure: neighbor_seconds, of: [exact], over: [nndescent], at_least: 5, needs: another exact search}
  insensitive-to-quality:
    statement: Leiden, Louvain and DANE are not very sensitive to PyNNDescent's settings (tested here on MNIST).
    source: Section 5; paragraph "PyNNDescent implements"
    paper: not very sensitive
    checks:
      - {rule: spread, table: ablation-quality, of: [leiden*], at_most: 5}
      - {rule: spread, table: ablation-quality, of: [louvain*], at_most: 5}
      - {rule: spread, table: ablation-quality, of: [dane-degree*], at_most: 5}
  weights-vital:
    statement: Edge weights are vital in high dimensions (tested here on MNIST).
    source: Section 4.1; paragraph "In high dimensional spaces"
    paper: vital
    title: Edge weights are "vital"
    main: 10
    cause: Unweighted edges have the best AMI, and the authors' code uses no weights.
    checks: [{rule: margin, table: ablation-weights, of: [weighted-*], over: [unit], at_least: 1}]
  dane-by-distance:
    statement: DANE scores 80 ± 1 AMI on MNIST at k = 14, with seeds in the published order.
    source: Appendix E; Table 6
    paper: 80 ± 1
    checks: [{rule: value, table: ablation-dane, of: [dane], reaches: 80 ± 1}]
  dane-by-degree:
    statement: DANE scores 80 ± 1 AMI on MNIST at k = 14, with seeds in the order of the authors' code.
    source: Appendix E; Table 6
    paper: 80 ± 1
    title: DANE's 80 ± 1, as the authors' code runs it
    main: 4
    checks: [{rule: value, table: ablation-dane, of: [dane-degree], reaches: 80 ± 1}]

  # Our own findings. The paper says that the method depends on k, and that it can use any metric.
  leiden-over-k:
    statement: On MNIST, Leiden's AMI varies by at most 5 points from k = 4 to 20.
    source: Our finding
    checks: [{rule: spread, table: ablation-k, of: [leiden-*], at_most: 5}]
  dane-over-k:
    statement: On MNIST, DANE's AMI varies by more than 5 points from k = 4 to 20.
    source: Our finding
    checks: [{rule: spread, table: ablation-k, of: [dane-degree-*], at_least: 5}]
  leiden-over-metrics:
    statement: On MNIST, Leiden's AMI varies by at most 5 points over four metrics.
    source: Our finding
    checks: [{rule: spread, table: ablation-metric, of: [leiden-*], at_most: 5}]
