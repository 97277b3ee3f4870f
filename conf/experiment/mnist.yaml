datasets: [mnist]
protocol: best # as in the paper
paper_grids: true

runs:
  # The authors' stack, as the paper's appendix sets it up for MNIST.
  leiden: {search: "${shared.nndescent}", grid: {backend: leidenalg}}
  louvain: {search: "${shared.nndescent}", grid: {backend: igraph}}
  lpa: {search: "${shared.nndescent}", grid: {backend: igraph, n_neighbors: 18}}
  dane: {search: "${shared.nndescent}", grid: {density: "${shared.seed_orders}"}}

  leiden-igraph: {method: leiden, search: "${shared.nndescent}", grid: {n_neighbors: 8, backend: igraph}}
  leiden-igraph-14: {method: leiden, search: "${shared.nndescent}", grid: {n_neighbors: 14, backend: igraph}}
  leiden-distance: {method: leiden, search: "${shared.nndescent}", grid: {n_neighbors: 8, backend: leidenalg, weights: distance}}
  leiden-native: {method: leiden, grid: {n_neighbors: 8}}
  louvain-native: {method: louvain, grid: {n_neighbors: 8}}
  lpa-native: {method: lpa, grid: {n_neighbors: 18}}
  dane-native: {method: dane, grid: {n_neighbors: 14, density: "${shared.seed_orders}"}}

  sdbscan: {}
  dbscan: {}
  optics: {}
  hdbscan: {}
  dpc: {}
  dbhd: {}
  spectacl-normalized: {}
  spectacl: {}
  sc-nystrom: {}
  kkm: {}
  kmeans: {}
  dcn: {}

  # The figures' other metrics and exact graphs have runs of their own, so that a table does not wait for them.
  leiden-metrics:
    method: leiden
    search: ["${shared.nndescent}", "${shared.exact}"]
    grid: {backend: leidenalg, metric: "${shared.mnist_metrics}"}
  louvain-metrics:
    method: louvain
    search: ${..leiden-metrics.search}
    grid: {backend: igraph, metric: "${shared.mnist_metrics}"}
  dbscan-metrics: {method: dbscan, grid: {metric: "${shared.mnist_metrics}"}}
  dpc-metrics: {method: dpc, grid: {metric: "${shared.mnist_metrics}"}}
  dbhd-metrics:
    method: dbhd
    grid:
      - {metric: [cosine, euclidean]}
      # Slow, as these two cannot use a matrix product. Under cosine, beta hardly moves the score.
      - {metric: [manhattan, jensen_shannon], beta: 0.7}

tables:
  ANG-lei:
    title: CluProp (Leiden, k = 8) and the baselines on MNIST, under cosine
    number: 1
    note: The paper picked k = 8 by the true labels.
    measures: [ami, ari, clusters, seconds]
    methods:
      cluprop: {label: CluProp, run: leiden, where: {n_neighbors: 8}}
      cluprop-distance: {label: "CluProp, distances as weights", run: leiden-distance}
      cluprop-igraph: {label: "CluProp, igraph", run: leiden-igraph}
      cluprop-native: {label: "CluProp, native", run: leiden-native}
      sdbscan: {}
      dbscan: {}
      optics: {}
      hdbscan: {}
      dpc: {}
      dbhd: {}
      spectacl: {run: spectacl-normalized}
      kmeans: {}
      dcn: {}
    paper:
      mnist:
        cluprop: {ami: 89 ± 1, ari: 87 ± 1, clusters: 12 ± 1, seconds: 20 s}
        sdbscan: {ami: 42 ± 4, ari: 9, clusters: 29 ± 6, seconds: 3 s}
        dbscan: {ami: 43, ari: 9, clusters: 7, seconds: 34 s}
        optics: {ami: 6, ari: 0, clusters: 47, seconds: 25 min}
        hdbscan: {ami: 31, ari: 5, clusters: 9, seconds: 1 h}
        dpc: {ami: 69, ari: 54, clusters: 12, seconds: 5 min}
        dbhd: {ami: 56, ari: 18, clusters: 118, seconds: "> 2 h"}
        spectacl: {ami: 80, ari: 70, seconds: 15 s}
        kmeans: {ami: 51, ari: 38, seconds: 1 s}
        dcn: {ami: 75, ari: 62, seconds: 37 min}
    causes:
      - {of: [sdbscan, dpc, dbhd], because: "The paper gives a baseline no grid, or ranges without steps, so ours picks another setting."}
      - {of: [dcn], because: "DCN has one seed here, so it is probably chance."}

  nmi-ari-cc:
    title: Four measures of accuracy on MNIST, under cosine (CluProp is Leiden at k = 8)
    number: 5
    note: The paper picked k = 8 by the true labels. It gives DBHD more AMI than NMI, which no clustering has.
    causes: ${..ANG-lei.causes}
    measures: [ami, nmi, ari, cc]
    methods:
      cluprop: ${...ANG-lei.methods.cluprop}
      cluprop-igraph: ${...ANG-lei.methods.cluprop-igraph}
      cluprop-native: ${...ANG-lei.methods.cluprop-native}
      sdbscan: {}
      dbscan: {}
      hdbscan: {}
      dpc: {}
      dbhd: {}
      spectacl: {run: spectacl-normalized}
      spectacl-plain: {label: SpectACl (plain), run: spectacl}
      sc: {run: sc-nystrom}
      kkm: {}
      kmeans: {}
      dcn: {}
    paper:
      mnist:
        cluprop: {ami: 89 ± 1, nmi: 89 ± 1, ari: 87 ± 1, cc: 88 ± 1}
        sdbscan: {ami: 42 ± 4, nmi: 42 ± 4, ari: 9, cc: 15}
        dbscan: {ami: 43, nmi: 43, ari: 9, cc: 18}
        hdbscan: {ami: 31, nmi: 31, ari: 5, cc: 12}
        dpc: {ami: 69, nmi: 69, ari: 54, cc: 57}
        dbhd: {ami: 56, nmi: 54, ari: 18, cc: 29}
        spectacl: {ami: 80, nmi: 80, ari: 70, cc: 71}
        spectacl-plain: {ami: 45} # from the appendix's text
        sc: {ami: 50, nmi: 50, ari: 37, cc: 37}
        kkm: {ami: 54, nmi: 54, ari: 41, cc: 41}
        kmeans: {ami: 51, nmi: 51, ari: 38, cc: 38}
        dcn: {ami: 75, nmi: 75, ari: 62, cc: 64}

  Prop-mnist:
    title: Four propagation algorithms on MNIST, under cosine
    number: 6
    note: Each k is the one that the paper picked by the true labels. Propagation includes building the graph.
    measures: [ami, clusters, neighbor_seconds, propagation_seconds, seconds]
    methods:
      leiden: {label: "Leiden, k = 8", where: {n_neighbors: 8}}
      louvain: {label: "Louvain, k = 8", where: {n_neighbors: 8}}
      lpa: {label: "LPA, k = 18", where: {n_neighbors: 18}}
      dane: {label: "DANE, k = 14", where: {n_neighbors: 14, density: knn}}
      dane-degree: {label: "DANE, k = 14, seeds by degree", run: dane, where: {n_neighbors: 14, density: degree}}
      leiden-14: {label: "Leiden, k = 14", run: leiden, where: {n_neighbors: 14}}
      leiden-igraph: {label: "Leiden, k = 8, igraph"}
      leiden-igraph-14: {label: "Leiden, k = 14, igraph"}
      leiden-native: {label: "Leiden, k = 8, native"}
      louvain-native: {label: "Louvain, k = 8, native"}
      lpa-native: {label: "LPA, k = 18, native"}
      dane-native: {label: "DANE, k = 14, native", where: {density: knn}}
      dane-degree-native: {label: "DANE, k = 14, seeds by degree, native", run: dane-native, where: {density: degree}}
    paper:
      mnist:
        leiden: {ami: 89 ± 1, clusters: 12 ± 1, propagation_seconds: 5.5 s, seconds: 20 s}
        louvain: {ami: 91 ± 1, clusters: 12 ± 1, propagation_seconds: 3.3 s, seconds: 19 s}
        lpa: {ami: 77 ± 2, clusters: 78 ± 8, propagation_seconds: 6.3 s, seconds: 22 s}
        dane: {ami: 80 ± 1, clusters: 17 ± 2, propagation_seconds: 0.2 s, seconds: 15 s}
        dane-degree: ${.dane}

  mnist-metrics:
    title: CluProp at its best k and the tuned baselines on MNIST, under four metrics
    note: ${...figures.mnist_leiden_AMI.note}
    measures: [ami]
    methods:
      leiden: {label: Leiden, run: leiden-metrics, where: {knn: nndescent}, each: {metric: "${shared.mnist_metrics}"}}
      louvain: {label: Louvain, run: louvain-metrics, where: {knn: nndescent}, each: "${..leiden.each}"}
      dpc: {label: DPC, run: dpc-metrics, each: "${..leiden.each}"}
      dbhd: {label: DBHD, run: dbhd-metrics, each: "${..leiden.each}"}
      dbscan: {label: DBSCAN, run: dbscan-metrics, each: "${..leiden.each}"}
      dcn: {}

figures:
  mnist_leiden_AMI:
    title: CluProp with Leiden against tuned baselines on MNIST
    number: 1
    note: >-
      DCN uses no metric, so its one score stands for all four. Under L1 and Jensen-Shannon, DBHD's grid of 36
      is cut to the 12 settings with beta = 0.7.
    kind: curves
    main: true
    panels:
      - {title: Cosine, where: {metric: cosine}}
      - {title: L2, where: {metric: euclidean}}
      - {title: L1, where: {metric: manhattan}}
      - {title: Jensen-Shannon, where: {metric: jensen_shannon}}
    methods:
      nndescent: {label: "Leiden, PyNNDescent", run: leiden-metrics, where: {knn: nndescent}}
      exact: {label: "Leiden, exact kNN", run: leiden-metrics, where: {knn: exact}}
    levels:
      dpc: {run: dpc-metrics}
      dbhd: {run: dbhd-metrics}
      dbscan: {run: dbscan-metrics}
    table_levels: {dcn: ANG-lei}
  mnist_louvain_AMI:
    title: CluProp with Louvain against tuned baselines on MNIST
    number: 4
    note: ${..mnist_leiden_AMI.note}
    kind: curves
    panels: ${..mnist_leiden_AMI.panels}
    methods:
      nndescent: {label: "Louvain, PyNNDescent", run: louvain-metrics, where: {knn: nndescent}}
      exact: {label: "Louvain, exact kNN", run: louvain-metrics, where: {knn: exact}}
    levels: ${..mnist_leiden_AMI.levels}
    table_levels: {dcn: ANG-lei}

claims:
  mnist-leiden:
    statement: With Leiden at k = 8, CluProp scores 89 ± 1 AMI and 87 ± 1 ARI on MNIST.
    source: Section 5.1; Table 1
    paper: 89 ± 1; 87 ± 1
    title: 89 AMI and 87 ARI on MNIST
    main: 1
    note: "The verdict is for unweighted edges and the leidenalg package, as in the authors' code:"
    link: https://github.com/NinhPham/CluProp/blob/19554975dfe2b020c1fdb1696bc4a651bb5d49b3/test/small_bench.py
    checks:
      - {rule: value, table: ANG-lei, of: [cluprop], reaches: 89 ± 1}
      - {rule: value, table: ANG-lei, measure: ari, of: [cluprop], reaches: 87 ± 1}
    beside:
      With distances as weights, as Section 4.1 has it:
        - {rule: value, table: ANG-lei, of: [cluprop-distance]}
        - {rule: value, table: ANG-lei, measure: ari, of: [cluprop-distance]}
      With igraph's Leiden, which the paper cites:
        - {rule: value, table: ANG-lei, of: [cluprop-igraph]}
        - {rule: value, table: ANG-lei, measure: ari, of: [cluprop-igraph]}
  mnist-over-rivals:
    statement: On MNIST under cosine, CluProp is more accurate than each of nine tuned baselines.
    source: Section 5.1; paragraph "Performance comparison"
    paper: superior
    title: A lead over nine tuned baselines
    main: 2
    checks:
      - {rule: margin, table: ANG-lei, of: [cluprop], over: ["*dbscan", optics, dpc, dbhd, spectacl, kmeans, dcn], at_least: 0}
  mnist-seconds:
    statement: CluProp clusters MNIST in 20 seconds (on the paper's 32 threads).
    source: Section 1; paragraph "Scalability"
    paper: 20 seconds
    title: MNIST in 20 seconds
    main: 3
    checks: [{rule: value, table: ANG-lei, measure: seconds, of: [cluprop], at_most: 20, needs: 32 threads}]
  mnist-search-seconds:
    statement: PyNNDescent builds the graph of MNIST within 15 seconds (on the paper's 32 threads).
    source: Section 5.1; paragraph "We report representative results"
    paper: 15 seconds
    checks: [{rule: value, table: Prop-mnist, measure: neighbor_seconds, of: [leiden], at_most: 15, needs: 32 threads}]
  mnist-nmi-cc:
    statement: With Leiden at k = 8, CluProp scores 89 ± 1 NMI and 88 ± 1 CC on MNIST.
    source: Appendix E; Table 5
    paper: 89 ± 1; 88 ± 1
    checks:
      - {rule: value, table: nmi-ari-cc, measure: nmi, of: [cluprop], reaches: 89 ± 1}
      - {rule: value, table: nmi-ari-cc, measure: cc, of: [cluprop], reaches: 88 ± 1}
  louvain-score:
    statement: With Louvain at k = 8, CluProp scores 91 ± 1 AMI on MNIST.
    source: Appendix E; Table 6
    paper: 91 ± 1
    title: Louvain's 91 ± 1
    main: 9
    checks: [{rule: value, table: Prop-mnist, of: [louvain], reaches: 91 ± 1}]
  lpa-score:
    statement: With LPA at k = 18, CluProp scores 77 ± 2 AMI on MNIST.
    source: Appendix E; Table 6
    paper: 77 ± 2
    title: LPA's 77 ± 2
    cause: We found no cause.
    checks: [{rule: value, table: Prop-mnist, of: [lpa], reaches: 77 ± 2}]
  dcn-minutes:
    statement: DCN needs over 30 minutes to reach 75% AMI on MNIST.
    source: Section 1; paragraph "Scalability"
    paper: over 30 minutes; 75% AMI
    checks:
      - {rule: value, table: ANG-lei, measure: seconds, of: [dcn], at_least: 1800, needs: another DCN and another processor}
      - {rule: value, table: ANG-lei, of: [dcn], reaches: 75}
  # The paper names no k for these four leads, so the best counts, as it does for the baselines.
  over-dcn:
    statement: On MNIST, under each of four metrics, CluProp's AMI is at least 10 points above DCN's.
    source: Section 5.1; paragraph "AMI scores of CluProp"
    paper: 10%
    title: 10 points above DCN under each metric
    main: 8
    note: The paper's DCN is a mean of five runs. Where ours has one seed, its spread is taken to be 2 points.
    checks:
      - {rule: margin, table: mnist-metrics, of: [leiden-cosine], over: [dcn], reaches: 10}
      - {rule: margin, table: mnist-metrics, of: [leiden-euclidean], over: [dcn], reaches: 10}
      - {rule: margin, table: mnist-metrics, of: [leiden-manhattan], over: [dcn], reaches: 10}
      - {rule: margin, table: mnist-metrics, of: [leiden-jensen_shannon], over: [dcn], reaches: 10}
    beside:
      At k = 8 under cosine, as in Table 1: [{rule: margin, table: ANG-lei, of: [cluprop], over: [dcn]}]
  over-dpc:
    statement: On MNIST, under each of four metrics, CluProp's AMI is at least 15 points above DPC's.
    source: Section 5.1; paragraph "AMI scores of CluProp"
    paper: 15%
    checks:
      - {rule: margin, table: mnist-metrics, of: [leiden-cosine], over: [dpc-cosine], reaches: 15}
      - {rule: margin, table: mnist-metrics, of: [leiden-euclidean], over: [dpc-euclidean], reaches: 15}
      - {rule: margin, table: mnist-metrics, of: [leiden-manhattan], over: [dpc-manhattan], reaches: 15}
      - {rule: margin, table: mnist-metrics, of: [leiden-jensen_shannon], over: [dpc-jensen_shannon], reaches: 15}
    beside:
      At k = 8 under cosine, as in Table 1: [{rule: margin, table: ANG-lei, of: [cluprop], over: [dpc]}]
  over-dbhd:
    statement: On MNIST, under each of four metrics, CluProp's AMI is at least 20 points above DBHD's.
    source: Section 5.1; paragraph "AMI scores of CluProp"
    paper: 20%
    checks:
      - {rule: margin, table: mnist-metrics, of: [leiden-cosine], over: [dbhd-cosine], reaches: 20}
      - {rule: margin, table: mnist-metrics, of: [leiden-euclidean], over: [dbhd-euclidean], reaches: 20}
      - {rule: margin, table: mnist-metrics, of: [leiden-manhattan], over: [dbhd-manhattan], reaches: 20}
      - {rule: margin, table: mnist-metrics, of: [leiden-jensen_shannon], over: [dbhd-jensen_shannon], reaches: 20}
    beside:
      At k = 8 under cosine, as in Table 1: [{rule: margin, table: ANG-lei, of: [cluprop], over: [dbhd]}]
  over-dbscan:
    statement: On MNIST, under each of four metrics, CluProp's AMI is at least 45 points above DBSCAN's.
    source: Section 5.1; paragraph "AMI scores of CluProp"
    paper: 45%
    checks:
      - {rule: margin, table: mnist-metrics, of: [leiden-cosine], over: [dbscan-cosine], reaches: 45}
      - {rule: margin, table: mnist-metrics, of: [leiden-euclidean], over: [dbscan-euclidean], reaches: 45}
      - {rule: margin, table: mnist-metrics, of: [leiden-manhattan], over: [dbscan-manhattan], reaches: 45}
      - {rule: margin, table: mnist-metrics, of: [leiden-jensen_shannon], over: [dbscan-jensen_shannon], reaches: 45}
    beside:
      At k = 8 under cosine, as in Table 1: [{rule: margin, table: ANG-lei, of: [cluprop], over: [dbscan]}]
  over-quicker-rivals:
    statement: On MNIST, CluProp's AMI is nearly 40 points above those of sDBSCAN and k-means.
    source: Section 5.1; paragraph "Performance comparison"
    paper: nearly 40%
    checks: [{rule: margin, table: ANG-lei, of: [cluprop], over: [sdbscan, kmeans], at_least: 38}]
  ari-margins:
    statement: On MNIST, CluProp's ARI is 17, 25 and 33 points above those of SpectACl, DCN and DPC, and over 50 above the others'.
    source: Section 5.1; paragraph "Performance comparison"
    paper: 17%; 25%; 33%; more than 50%
    checks: # the ± 1 is that of CluProp's ARI in the paper's table
      - {rule: margin, table: ANG-lei, measure: ari, of: [cluprop], over: [spectacl], reaches: 17 ± 1}
      - {rule: margin, table: ANG-lei, measure: ari, of: [cluprop], over: [dcn], reaches: 25 ± 1}
      - {rule: margin, table: ANG-lei, measure: ari, of: [cluprop], over: [dpc], reaches: 33 ± 1}
      - {rule: margin, table: ANG-lei, measure: ari, of: [cluprop], over: ["*dbscan", optics, dbhd, kmeans], reaches: 50 ± 1}
  faster-than-rivals:
    statement: On MNIST, CluProp is 15 times as fast as DPC, 110 times as fast as DCN, and faster than DBSCAN, OPTICS, HDBSCAN, DBHD and SpectACl.
    source: Section 5.1; paragraph "Performance comparison"
    paper: 15×; 110×; significantly faster
    title: Faster than all but sDBSCAN and k-means
    checks: # the paper excepts only sDBSCAN and k-means
      - {rule: ratio, table: ANG-lei, measure: seconds, of: [dpc], over: [cluprop], reaches: 15, needs: 32 threads and another DPC}
      - {rule: ratio, table: ANG-lei, measure: seconds, of: [dcn], over: [cluprop], reaches: 110, needs: 32 threads}
      - {rule: ratio, table: ANG-lei, measure: seconds, of: [dbscan, optics, hdbscan, dbhd, spectacl], over: [cluprop], at_least: 1, needs: 32 threads}
  louvain-alike:
    statement: Louvain and Leiden give very similar results on MNIST, under each of four metrics.
    source: Appendix E; paragraph "shows the comparison in clustering accuracy"
    paper: very similar
    checks:
      - {rule: spread, table: mnist-metrics, of: [leiden-cosine, louvain-cosine], at_most: 3}
      - {rule: spread, table: mnist-metrics, of: [leiden-euclidean, louvain-euclidean], at_most: 3}
      - {rule: spread, table: mnist-metrics, of: [leiden-manhattan, louvain-manhattan], at_most: 3}
      - {rule: spread, table: mnist-metrics, of: [leiden-jensen_shannon, louvain-jensen_shannon], at_most: 3}
  # The paper timed Leiden at k = 8 and DANE at k = 14.
  dane-against-leidenalg:
    statement: DANE is orders of magnitude faster than Leiden, as leidenalg implements it, which the authors' code calls.
    source: Section 4.2; paragraph "DANE initiates clustering"
    paper: orders of magnitude
    title: DANE "orders of magnitude" faster than Leiden
    main: 7
    checks:
      - {rule: ratio, table: Prop-mnist, measure: propagation_seconds, of: [leiden], over: [dane-degree], at_least: 100}
    beside:
      With Leiden at k = 14 too: [{rule: ratio, table: Prop-mnist, measure: propagation_seconds, of: [leiden-14], over: [dane-degree]}]
  dane-against-igraph:
    statement: DANE is orders of magnitude faster than Leiden, as igraph implements it, which the paper cites.
    source: Section 4.2; paragraph "DANE initiates clustering"
    paper: orders of magnitude
    checks:
      - {rule: ratio, table: Prop-mnist, measure: propagation_seconds, of: [leiden-igraph], over: [dane-degree], at_least: 100}
    beside:
      With Leiden at k = 14 too: [{rule: ratio, table: Prop-mnist, measure: propagation_seconds, of: [leiden-igraph-14], over: [dane-degree]}]
  dane-against-louvain:
    statement: On MNIST, DANE is orders of magnitude faster than Louvain and LPA.
    source: Appendix E; paragraph "shows the breakdown cost"
    paper: orders of magnitude
    title: '"Orders of magnitude" against Louvain and LPA'
    checks:
      - {rule: ratio, table: Prop-mnist, measure: propagation_seconds, of: [louvain], over: [dane-degree], at_least: 100}
      - {rule: ratio, table: Prop-mnist, measure: propagation_seconds, of: [lpa], over: [dane-degree], at_least: 100}
  dane-behind-modularity:
    statement: On MNIST, DANE's AMI is about 10 points below those of Leiden and Louvain.
    source: Appendix E; paragraph "shows the breakdown cost"
    paper: approximately 10%
    checks: [{rule: margin, table: Prop-mnist, of: [leiden, louvain], over: [dane-degree], at_most: 12}]
