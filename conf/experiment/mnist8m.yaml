datasets: [mnist8m]
protocol: best # as in the paper
paper_grids: true

runs:
  leiden: {search: "${shared.nndescent_mnist8m}", grid: {n_neighbors: [20, 30, 40, 50], backend: leidenalg}}
  louvain: {search: "${shared.nndescent_mnist8m}", grid: {n_neighbors: 50, backend: igraph}}
  dane:
    search: ${shared.nndescent_mnist8m}
    grid: {n_neighbors: [20, 30, 40, 50, 60, 70, 80], density: "${shared.seed_orders}"}
  dane-quality:
    method: dane
    search: ${shared.nndescent_mnist8m}
    grid:
      - {n_neighbors: 80, n_iters: 2, density: "${shared.seed_orders}"}
      - {n_neighbors: 80, n_trees: [16, 8, 4], density: "${shared.seed_orders}"}
  leiden-igraph: {method: leiden, search: "${shared.nndescent_mnist8m}", grid: {n_neighbors: 50, backend: igraph}}
  leiden-native: {method: leiden, grid: {n_neighbors: 50, knn: fast}}
  dane-native: {method: dane, grid: {n_neighbors: 80, knn: fast, density: "${shared.seed_orders}"}}
  sdbscan-1nn: {}
  sdbscan: {}
  sngdbscan: {}

tables:
  mnist8m-cosine:
    title: CluProp and the baselines on MNIST8M, under cosine
    number: 3
    measures: [ami, nmi, propagation_seconds, seconds]
    methods:
      leiden: {label: "Leiden, k = 50", where: {n_neighbors: 50}}
      louvain: {label: "Louvain, k = 50"}
      dane: {label: DANE, where: {density: knn}, each: {n_neighbors: [50, 80]}}
      dane-degree: {label: "DANE, seeds by degree", run: dane, where: {density: degree}, each: {n_neighbors: [50, 80]}}
      leiden-igraph: {label: "Leiden, k = 50, igraph"}
      leiden-native: {label: "Leiden, k = 50, native"}
      dane-native: {label: "DANE, k = 80, native", where: {density: knn}}
      dane-degree-native: {label: "DANE, k = 80, seeds by degree, native", run: dane-native, where: {density: degree}}
      sdbscan-1nn: {}
      sdbscan: {}
      sngdbscan: {}
      kkm: {label: Kernel k-means, quoted: "Wang, Gittens and Mahoney (2019), on a 32-node supercomputer"}
    paper:
      mnist8m:
        leiden: {ami: 81, nmi: 81, propagation_seconds: 57 min, seconds: 65 min}
        louvain: {ami: 81, nmi: 81, propagation_seconds: 44 min, seconds: 53 min}
        dane-50: {ami: 72 ± 2, nmi: 72 ± 2, propagation_seconds: 0.9 min, seconds: 9 min}
        dane-80: {ami: 80 ± 2, nmi: 80 ± 2, propagation_seconds: 1.1 min, seconds: 12 min}
        dane-degree-50: ${.dane-50}
        dane-degree-80: ${.dane-80}
        sdbscan-1nn: {ami: 38, nmi: 38, seconds: 21 min}
        sdbscan: {ami: 32, nmi: 32, seconds: 16 min}
        sngdbscan: {ami: 26, nmi: 26, seconds: 42 min}
        kkm: {nmi: 41, seconds: 15 min}
  Mnist8m-Dane:
    title: DANE (k = 80) on four graphs from PyNNDescent, on MNIST8M under cosine
    number: 4
    measures: [ami, neighbor_seconds, propagation_seconds, seconds]
    methods:
      dane-8-2: {label: "8 trees, 2 iterations", run: dane-quality, where: {n_trees: 8, n_iters: 2, density: knn}}
      dane-16-1: {label: "16 trees, 1 iteration", run: dane-quality, where: {n_trees: 16, n_iters: 1, density: knn}}
      dane-8-1: {label: "8 trees, 1 iteration", run: dane-quality, where: {n_trees: 8, n_iters: 1, density: knn}}
      dane-4-1: {label: "4 trees, 1 iteration", run: dane-quality, where: {n_trees: 4, n_iters: 1, density: knn}}
      dane-degree-8-2: {label: "8 trees, 2 iterations, seeds by degree", run: dane-quality, where: {n_trees: 8, n_iters: 2, density: degree}}
      dane-degree-16-1: {label: "16 trees, 1 iteration, seeds by degree", run: dane-quality, where: {n_trees: 16, n_iters: 1, density: degree}}
      dane-degree-8-1: {label: "8 trees, 1 iteration, seeds by degree", run: dane-quality, where: {n_trees: 8, n_iters: 1, density: degree}}
      dane-degree-4-1: {label: "4 trees, 1 iteration, seeds by degree", run: dane-quality, where: {n_trees: 4, n_iters: 1, density: degree}}
      native: {label: Native search, run: dane-native, where: {density: knn}}
      native-degree: {label: "Native search, seeds by degree", run: dane-native, where: {density: degree}}
    paper:
      mnist8m:
        dane-8-2: {ami: 81 ± 0, neighbor_seconds: 24.1 min, propagation_seconds: 1.1 min, seconds: 25.2 min}
        dane-16-1: {ami: 81 ± 2, neighbor_seconds: 15.4 min, propagation_seconds: 1.1 min, seconds: 16.5 min}
        dane-8-1: {ami: 80 ± 2, neighbor_seconds: 11 min, propagation_seconds: 1.1 min, seconds: 12.1 min}
        dane-4-1: {ami: 77 ± 4, neighbor_seconds: 9.7 min, propagation_seconds: 1.1 min, seconds: 10.8 min}
        dane-degree-8-2: ${.dane-8-2}
        dane-degree-16-1: ${.dane-16-1}
        dane-degree-8-1: ${.dane-8-1}
        dane-degree-4-1: ${.dane-4-1}
  mnist8m-time:
    title: The time of Leiden and DANE against k, on MNIST8M under cosine
    number: 7
    note: At k = 50 the paper gives Leiden 54 minutes here, and 57 in Table 3.
    measures: [propagation_seconds, seconds]
    methods:
      leiden: {label: Leiden, each: {n_neighbors: "${......runs.leiden.grid.n_neighbors}"}}
      leiden-igraph: {label: "Leiden, k = 50, igraph"}
      leiden-native: {label: "Leiden, k = 50, native"}
      dane: {label: DANE, where: {density: knn}, each: {n_neighbors: "${......runs.dane.grid.n_neighbors}"}}
      dane-degree: {label: "DANE, seeds by degree", run: dane, where: {density: degree}, each: "${..dane.each}"}
    paper:
      mnist8m:
        leiden-20: {propagation_seconds: 19 min}
        leiden-30: {propagation_seconds: 27 min}
        leiden-40: {propagation_seconds: 39 min}
        leiden-50: {propagation_seconds: 54 min}
        dane-20: {propagation_seconds: < 1 min}
        dane-30: {propagation_seconds: < 1 min}
        dane-40: {propagation_seconds: < 1 min}
        dane-50: {propagation_seconds: < 1 min}
        dane-60: {propagation_seconds: 1 min}
        dane-70: {propagation_seconds: 1 min}
        dane-80: {propagation_seconds: 1 min}
        dane-degree-20: {propagation_seconds: < 1 min}
        dane-degree-30: {propagation_seconds: < 1 min}
        dane-degree-40: {propagation_seconds: < 1 min}
        dane-degree-50: {propagation_seconds: < 1 min}
        dane-degree-60: {propagation_seconds: 1 min}
        dane-degree-70: {propagation_seconds: 1 min}
        dane-degree-80: {propagation_seconds: 1 min}

figures:
  Mnist8m-Dane-k:
    title: Leiden and DANE against k, on MNIST8M under cosine
    number: 6
    kind: curves
    panels: [{title: Accuracy, measure: ami}, {title: Time, measure: seconds}]
    methods:
      leiden: {}
      dane: {where: {density: knn}}
      dane-degree: {label: "DANE, seeds by degree", run: dane, where: {density: degree}}

claims:
  mnist8m-headline:
    statement: On MNIST8M at k = 50, Leiden and Louvain score 81 NMI and DANE 72 ± 2; at k = 80, DANE scores 80 ± 2.
    source: Section 5.2; Table 3
    paper: 81; 72 ± 2; 80 ± 2
    checks:
      - {rule: value, table: mnist8m-cosine, measure: nmi, of: [leiden], reaches: 81}
      - {rule: value, table: mnist8m-cosine, measure: nmi, of: [louvain], reaches: 81}
      - {rule: value, table: mnist8m-cosine, measure: nmi, of: [dane-degree-50], reaches: 72 ± 2}
      - {rule: value, table: mnist8m-cosine, measure: nmi, of: [dane-degree-80], reaches: 80 ± 2}
    stand_in:
      <<: &digits {study: large, datasets: {mnist8m: [deformed-digits-8m, deformed-digits]}}
      checks: # a score has no direction, but the order of the scores has
        - {rule: margin, table: mnist8m-cosine, measure: nmi, of: [leiden], over: [dane-degree-50], at_least: 0}
        - {rule: margin, table: mnist8m-cosine, measure: nmi, of: [louvain], over: [dane-degree-50], at_least: 0}
        - {rule: margin, table: mnist8m-cosine, measure: nmi, of: [dane-degree-80], over: [dane-degree-50], at_least: 0}
        - {rule: value, table: mnist8m-cosine, measure: nmi, of: [leiden-native]} # the native rows run at full size
        - {rule: value, table: mnist8m-cosine, measure: nmi, of: [dane-degree-native]}
  mnist8m-over-kernel:
    statement: On MNIST8M, DANE reaches 80% NMI, against 41% for kernel k-means on a supercomputer and 32% for sDBSCAN.
    source: Section 5.2; paragraph "shows the comparison between Leiden/Louvain and DANE"
    paper: 80%; 41%; 32%
    note: The paper quotes the 41% from Wang, Gittens and Mahoney (2019), and so do we.
    checks: # the ± 2 is that of DANE's NMI in the paper's table
      - {rule: margin, table: mnist8m-cosine, measure: nmi, of: [dane-degree-80], over: [kkm], reaches: 39 ± 2}
      - {rule: margin, table: mnist8m-cosine, measure: nmi, of: [dane-degree-80], over: [sdbscan], reaches: 48 ± 2}
    stand_in: *digits
  mnist8m-minutes:
    statement: CluProp with DANE clusters MNIST8M in under 15 minutes (on the paper's 32 threads).
    source: Section 1; paragraph "The scalability of our framework"
    paper: under 15 minutes
    checks: [{rule: value, table: mnist8m-cosine, measure: seconds, of: [dane-degree-80], at_most: 900, needs: 32 threads}]
    stand_in:
      <<: *digits
      checks: # a time has no direction, but that DANE is what makes it short has
        - {rule: ratio, table: mnist8m-cosine, measure: seconds, of: [leiden, louvain], over: [dane-degree-80], at_least: 1}
        - {rule: value, table: mnist8m-cosine, measure: seconds, of: [dane-degree-native]}
  mnist8m-over-rivals:
    statement: On MNIST8M, DANE is both more accurate and faster than the scalable forms of DBSCAN.
    source: Section 5.2; paragraph "shows the comparison between Leiden/Louvain and DANE"
    paper: outperforms
    checks:
      - {rule: margin, table: mnist8m-cosine, of: [dane-degree-80], over: ["*dbscan*"], at_least: 0}
      - {rule: ratio, table: mnist8m-cosine, measure: seconds, of: ["*dbscan*"], over: [dane-degree-80], at_least: 1, needs: 32 threads and the C++ sDBSCAN}
    stand_in:
      <<: *digits
      checks:
        - {rule: margin, table: mnist8m-cosine, of: [dane-degree-80], over: ["*dbscan*"], at_least: 0}
        - {rule: ratio, table: mnist8m-cosine, measure: seconds, of: ["*dbscan*"], over: [dane-degree-80], at_least: 1}
        - {rule: margin, table: mnist8m-cosine, of: [dane-degree-native], over: ["sdbscan*"], at_least: 0}
        - {rule: ratio, table: mnist8m-cosine, measure: seconds, of: ["sdbscan*"], over: [dane-degree-native], at_least: 1}
        # Of the forms of DBSCAN, only sDBSCAN runs at full size.
        - {rule: margin, table: mnist8m-cosine, of: [dane-degree-native], over: [sdbscan], at_least: 0}
        - {rule: ratio, table: mnist8m-cosine, measure: seconds, of: [sdbscan], over: [dane-degree-native], at_least: 1}
  mnist8m-dane-speed:
    statement: On MNIST8M, DANE is orders of magnitude faster than Leiden and Louvain.
    source: Section 5.2; paragraph "shows the comparison between Leiden/Louvain and DANE"
    paper: several order of magnitude
    title: '"Several orders of magnitude" on MNIST8M'
    checks:
      - {rule: ratio, table: mnist8m-cosine, measure: propagation_seconds, of: [leiden, louvain], over: [dane-degree-50], at_least: 100}
    stand_in: *digits
  mnist8m-larger-k:
    statement: On MNIST8M, DANE at k = 80 is about as accurate as Leiden and Louvain, and in all 5 times as fast as Leiden.
    source: Section 5.2; paragraph "shows the comparison between Leiden/Louvain and DANE"
    paper: similar accuracy; 5 times
    note: Appendix H says 6 times.
    checks:
      - {rule: margin, table: mnist8m-cosine, of: [leiden, louvain], over: [dane-degree-80], at_most: 3}
      - {rule: ratio, table: mnist8m-cosine, measure: seconds, of: [leiden], over: [dane-degree-80], reaches: 5, needs: 32 threads}
    stand_in: *digits
  mnist8m-quality:
    statement: On MNIST8M, DANE's accuracy is stable over PyNNDescent's settings, and 77 ± 4 AMI on the coarsest graph.
    source: Section 5.2; paragraph "shows the stability in accuracy"; Table 4
    paper: stability; 77 ± 4
    checks:
      - {rule: spread, table: Mnist8m-Dane, of: [dane-degree-*], at_most: 5}
      - {rule: value, table: Mnist8m-Dane, of: [dane-degree-4-1], reaches: 77 ± 4}
    stand_in: *digits
