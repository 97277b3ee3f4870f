datasets: [pamap2]
protocol: best # as in the paper
paper_grids: true

runs:
  leiden: {search: "${shared.nndescent_coarse}", grid: {n_neighbors: 10, backend: leidenalg}}
  louvain: {search: "${shared.nndescent_coarse}", grid: {n_neighbors: 10, backend: igraph}}
  dane: {search: "${shared.nndescent_coarse}", grid: {n_neighbors: [10, 20], density: "${shared.seed_orders}"}}
  leiden-igraph: {method: leiden, search: "${shared.nndescent_coarse}", grid: {n_neighbors: 10, backend: igraph}}
  leiden-native: {method: leiden, grid: {n_neighbors: 10}}
  dane-native: {method: dane, grid: {n_neighbors: 20, density: "${shared.seed_orders}"}}
  dbscan: {}
  sdbscan: {}
  sngdbscan: {}
  kmeans: {}

  leiden-metrics:
    method: leiden
    search: ${shared.nndescent_coarse}
    grid: {search_k: 20, metric: "${shared.pamap2_metrics}", backend: leidenalg}
  dane-metrics:
    method: dane
    search: ${shared.nndescent_coarse}
    grid: {search_k: 20, metric: "${shared.pamap2_metrics}", density: "${shared.seed_orders}"}
  leiden-fine:
    method: leiden
    search: ${shared.nndescent}
    grid: {n_trees: 16, metric: "${shared.pamap2_metrics}", backend: leidenalg}
  dane-fine:
    method: dane
    search: ${shared.nndescent}
    grid: {n_trees: 16, metric: "${shared.pamap2_metrics}", density: "${shared.seed_orders}"}
  dbscan-metrics: {method: dbscan, grid: {metric: [cosine, euclidean, manhattan]}}
  sdbscan-metrics: {method: sdbscan, grid: {metric: [cosine, euclidean, manhattan]}}
  sngdbscan-metrics: {method: sngdbscan, grid: {metric: [cosine, euclidean, manhattan]}}

tables:
  ami-pamap2-l2:
    title: CluProp and the baselines on PAMAP2, under L2
    number: 2
    measures: [ami, neighbor_seconds, propagation_seconds, seconds]
    methods:
      leiden: {label: "Leiden, k = 10"}
      louvain: {label: "Louvain, k = 10"}
      dane: {label: DANE, where: {density: knn}, each: {n_neighbors: [10, 20]}}
      dane-degree: {label: "DANE, seeds by degree", run: dane, where: {density: degree}, each: {n_neighbors: [10, 20]}}
      leiden-igraph: {label: "Leiden, k = 10, igraph"}
      leiden-native: {label: "Leiden, k = 10, native"}
      dane-native: {label: "DANE, k = 20, native", where: {density: knn}}
      dane-degree-native: {label: "DANE, k = 20, seeds by degree, native", run: dane-native, where: {density: degree}}
      dbscan: {}
      sdbscan: {}
      sngdbscan: {}
      kmeans: {}
    paper:
      pamap2:
        leiden: {ami: 54, neighbor_seconds: 0.6 min, propagation_seconds: 1.8 min, seconds: 2.4 min}
        louvain: {ami: 54, neighbor_seconds: 0.6 min, propagation_seconds: 2.5 min, seconds: 3.1 min}
        dane-10: {ami: 46, neighbor_seconds: 0.6 min, propagation_seconds: 5 s, seconds: 0.6 min}
        dane-20: {ami: 49, neighbor_seconds: 0.8 min, propagation_seconds: 7 s, seconds: 0.9 min}
        dane-degree-10: ${.dane-10}
        dane-degree-20: ${.dane-20}
        dbscan: {ami: 47, seconds: 30 min}
        sdbscan: {ami: 44 ± 2, seconds: 1 min}
        sngdbscan: {ami: 38, seconds: 3 min}
        kmeans: {ami: 34, seconds: 3 s}
  ablation-pamap2:
    title: The metric and the graph's quality on PAMAP2
    note: The coarse graph has 8 trees and 1 iteration, and the fine one 16 and 5.
    measures: [ami, neighbor_seconds]
    methods:
      leiden: {label: "Leiden, coarse", run: leiden-metrics, each: {metric: "${shared.pamap2_metrics}"}}
      leiden-fine: {label: "Leiden, fine", each: {metric: "${shared.pamap2_metrics}"}}
      dane: {label: "DANE, coarse", run: dane-metrics, where: {density: knn}, each: "${..leiden.each}"}
      dane-fine: {label: "DANE, fine", where: {density: knn}, each: "${..leiden.each}"}
      dane-degree: {label: "DANE, seeds by degree, coarse", run: dane-metrics, where: {density: degree}, each: "${..leiden.each}"}
      dane-degree-fine: {label: "DANE, seeds by degree, fine", run: dane-fine, where: {density: degree}, each: "${..leiden.each}"}
  pamap2-metrics:
    title: CluProp at its best k and the tuned forms of DBSCAN on PAMAP2, under three metrics
    measures: [ami]
    methods:
      leiden: {label: Leiden, run: leiden-metrics, each: {metric: [cosine, euclidean, manhattan]}}
      dane: {label: DANE, run: dane-metrics, where: {density: knn}, each: "${..leiden.each}"}
      dane-degree: {label: "DANE, seeds by degree", run: dane-metrics, where: {density: degree}, each: "${..leiden.each}"}
      dbscan: {label: DBSCAN, run: dbscan-metrics, each: "${..leiden.each}"}
      sdbscan: {label: sDBSCAN, run: sdbscan-metrics, each: "${..leiden.each}"}
      sngdbscan: {label: sngDBSCAN, run: sngdbscan-metrics, each: "${..leiden.each}"}

figures:
  Pamap-Leiden:
    title: CluProp with Leiden and DANE against tuned baselines on PAMAP2
    number: 2
    kind: curves
    panels:
      - {title: Cosine, where: {metric: cosine}}
      - {title: L2, where: {metric: euclidean}}
      - {title: L1, where: {metric: manhattan}}
      - {title: Canberra, where: {metric: canberra}}
    methods:
      leiden: {run: leiden-metrics}
      dane: {run: dane-metrics, where: {density: knn}}
      dane-degree: {label: "DANE, seeds by degree", run: dane-metrics, where: {density: degree}}
    levels: {dbscan: {run: dbscan-metrics}, sdbscan: {run: sdbscan-metrics}, sngdbscan: {run: sngdbscan-metrics}}
  Pamap-NNDescent:
    title: Coarse and fine graphs from PyNNDescent on PAMAP2
    number: 5
    kind: curves
    panels: ${..Pamap-Leiden.panels}
    methods:
      leiden-metrics: {label: "Leiden, 8 trees, 1 iteration"}
      leiden-fine: {label: "Leiden, 16 trees, 5 iterations"}
      dane-metrics: {label: "DANE, 8 trees, 1 iteration", where: {density: knn}}
      dane-fine: {label: "DANE, 16 trees, 5 iterations", where: {density: knn}}
      dane-degree: {label: "DANE, seeds by degree, 8 trees, 1 iteration", run: dane-metrics, where: {density: degree}}
      dane-degree-fine: {label: "DANE, seeds by degree, 16 trees, 5 iterations", run: dane-fine, where: {density: degree}}

claims:
  pamap2-headline:
    statement: On PAMAP2 at k = 10, Leiden and Louvain score 54 AMI and DANE 46; at k = 20, DANE scores 49.
    source: Section 5.2; Table 2
    paper: 54; 46; 49
    checks:
      - {rule: value, table: ami-pamap2-l2, of: [leiden], reaches: 54}
      - {rule: value, table: ami-pamap2-l2, of: [louvain], reaches: 54}
      - {rule: value, table: ami-pamap2-l2, of: [dane-degree-10], reaches: 46}
      - {rule: value, table: ami-pamap2-l2, of: [dane-degree-20], reaches: 49}
    stand_in:
      <<: &sports {study: large, datasets: {pamap2: [daily-sports]}}
      checks: # a score has no direction, but the order of the scores has
        - {rule: margin, table: ami-pamap2-l2, of: [leiden], over: [dane-degree-20], at_least: 0}
        - {rule: margin, table: ami-pamap2-l2, of: [louvain], over: [dane-degree-20], at_least: 0}
        - {rule: margin, table: ami-pamap2-l2, of: [dane-degree-20], over: [dane-degree-10], at_least: 0}
  pamap2-over-rivals:
    statement: On PAMAP2, under cosine, L2 and L1, Leiden and DANE both score more than the density-based baselines.
    source: Section 5.2; paragraph "offers consistently higher"
    paper: consistently higher
    title: DANE "consistently" above DBSCAN on PAMAP2
    checks:
      - {rule: margin, table: pamap2-metrics, of: [leiden-cosine], over: ["*dbscan-cosine"], at_least: 0}
      - {rule: margin, table: pamap2-metrics, of: [leiden-euclidean], over: ["*dbscan-euclidean"], at_least: 0}
      - {rule: margin, table: pamap2-metrics, of: [leiden-manhattan], over: ["*dbscan-manhattan"], at_least: 0}
      - {rule: margin, table: pamap2-metrics, of: [dane-degree-cosine], over: ["*dbscan-cosine"], at_least: 0}
      - {rule: margin, table: pamap2-metrics, of: [dane-degree-euclidean], over: ["*dbscan-euclidean"], at_least: 0}
      - {rule: margin, table: pamap2-metrics, of: [dane-degree-manhattan], over: ["*dbscan-manhattan"], at_least: 0}
    beside:
      DANE at k = 10 under L2: [{rule: margin, table: ami-pamap2-l2, of: [dane-degree-10], over: ["*dbscan"], at_least: 0}]
    stand_in: *sports
  pamap2-canberra:
    statement: On PAMAP2, Canberra reaches nearly 60 AMI, which is more than cosine, L2 and L1 do.
    source: Section 5.2; paragraph "offers consistently higher"
    paper: nearly 60%
    checks:
      - {rule: value, table: ablation-pamap2, of: [leiden-canberra], at_least: 58}
      - {rule: margin, table: ablation-pamap2, of: [leiden-canberra], over: [leiden-cosine, leiden-euclidean, leiden-manhattan], at_least: 0}
    stand_in: *sports
  pamap2-faster-than-rivals:
    statement: On PAMAP2 under L2, CluProp with DANE is both more accurate and faster than the density-based baselines.
    source: Section 5.2; paragraph "presents the representative runtime"
    paper: superior performance
    checks:
      - {rule: margin, table: ami-pamap2-l2, of: [dane-degree-20], over: ["*dbscan"], at_least: 0}
      - {rule: ratio, table: ami-pamap2-l2, measure: seconds, of: ["*dbscan"], over: [dane-degree-20], at_least: 1, needs: 32 threads and the C++ sDBSCAN}
    beside:
      The speed-up with Leiden: [{rule: ratio, table: ami-pamap2-l2, measure: seconds, of: ["*dbscan"], over: [leiden]}]
    stand_in: *sports
  pamap2-dane-speed:
    statement: On PAMAP2 at k = 10, DANE scores 9 points less than Leiden, and is orders of magnitude faster.
    source: Section 5.2; paragraph "presents the representative runtime"
    paper: 9%; several orders of magnitude
    title: '"Several orders of magnitude" on PAMAP2'
    checks:
      - {rule: margin, table: ami-pamap2-l2, of: [leiden], over: [dane-degree-10], at_most: 9.5}
      - {rule: ratio, table: ami-pamap2-l2, measure: propagation_seconds, of: [leiden], over: [dane-degree-10], at_least: 100}
    stand_in:
      <<: *sports
      checks:
        - {rule: margin, table: ami-pamap2-l2, of: [leiden], over: [dane-degree-10], at_least: 0}
        - {rule: ratio, table: ami-pamap2-l2, measure: propagation_seconds, of: [leiden], over: [dane-degree-10], at_least: 1}
  pamap2-larger-k:
    statement: On PAMAP2, DANE at k = 20 comes near Leiden's score, in less time.
    source: Section 5.2; paragraph "presents the representative runtime"
    paper: approximately reach; faster
    checks: # the gap is 5 points in the paper's own table
      - {rule: margin, table: ami-pamap2-l2, of: [leiden], over: [dane-degree-20], at_most: 5.5}
      - {rule: ratio, table: ami-pamap2-l2, measure: seconds, of: [leiden], over: [dane-degree-20], at_least: 1, needs: 32 threads}
    stand_in: *sports
  pamap2-no-compromise:
    statement: On millions of rows, DANE saves time without compromising accuracy (tested here on PAMAP2, at k = 20).
    source: Section 5.2; paragraph "While increasing the neighborhood size"
    paper: without compromising clustering accuracy
    title: No "compromising" of accuracy; DANE's loss on PAMAP2
    checks: [{rule: margin, table: ami-pamap2-l2, of: [leiden], over: [dane-degree-20], at_most: 3}]
    stand_in: *sports
  pamap2-quality:
    statement: On PAMAP2, under each of four metrics, Leiden and DANE are not sensitive to the graph's quality.
    source: Appendix G; paragraph "show that the accuracy returned"
    paper: not sensitive
    checks:
      - {rule: spread, table: ablation-pamap2, of: [leiden*cosine], at_most: 5}
      - {rule: spread, table: ablation-pamap2, of: [leiden*euclidean], at_most: 5}
      - {rule: spread, table: ablation-pamap2, of: [leiden*manhattan], at_most: 5}
      - {rule: spread, table: ablation-pamap2, of: [leiden*canberra], at_most: 5}
      - {rule: spread, table: ablation-pamap2, of: [dane-degree*cosine], at_most: 5}
      - {rule: spread, table: ablation-pamap2, of: [dane-degree*euclidean], at_most: 5}
      - {rule: spread, table: ablation-pamap2, of: [dane-degree*manhattan], at_most: 5}
      - {rule: spread, table: ablation-pamap2, of: [dane-degree*canberra], at_most: 5}
    stand_in: *sports
