# A job costs seconds to start whatever its size, so nearly everything runs on one small data set.
datasets: [digits-small]

runs:
  leiden: {grid: {knn: exact, search_k: 16, n_neighbors: [4, 8, 12, 16]}}
  louvain: {search: "${..leiden.grid}"}
  lpa: {search: "${..leiden.grid}"}
  dane: {search: "${..leiden.grid}"}
  hybrid: {search: "${..leiden.grid}"}
  mutual: {search: "${..leiden.grid}"}
  variants:
    method: leiden
    search: ${..leiden.grid}
    grid:
      - {n_neighbors: 8, weights: [local, inverse]}
      - {n_neighbors: 8, weights: unit, backend: [leidenalg, igraph]}
  cluprop: {datasets: [digits-small, moons]}
  hdbscan-default: {datasets: [digits-small, moons]}
  kmeans: {datasets: [digits-small, moons]}
  dbscan: {}
  optics: {}
  hdbscan: {}
  dpc: {}
  dpc-top: {method: dpc, grid: {form: top, rho_min: 0.1, delta_min: 0.1}}
  dpa: {}
  dbhd: {}
  sngdbscan: {}
  sdbscan: {}
  sdbscan-1nn: {}
  kkm: {}
  sc-nystrom: {}
  sc: {}
  spectacl: {}
  spectacl-normalized: {}
  dcn: {}
  uspec: {}
  usenc: {}
  gaussian-mixture: {}
  kmeans-silhouette: {}

tables:
  demo-methods:
    title: CluProp and the baselines on 450 small images of digits
    measures: [ami, nmi, ari, cc, acc, clusters, seconds]
    methods:
      cluprop: {label: CluProp (defaults)}
      leiden: {}
      louvain: {}
      lpa: {}
      dane: {}
      hybrid: {}
      mutual: {}
      dbscan: {}
      optics: {}
      hdbscan: {}
      hdbscan-default: {}
      dpc: {}
      dpc-top: {label: DPC (top peaks)}
      dpa: {}
      dbhd: {}
      sngdbscan: {}
      sdbscan: {}
      sdbscan-1nn: {}
      kmeans: {}
      kkm: {}
      sc-nystrom: {}
      sc: {}
      spectacl: {}
      spectacl-normalized: {}
      dcn: {}
      uspec: {}
      usenc: {}
      gaussian-mixture: {}
      kmeans-silhouette: {}
  demo-ablation:
    title: Leiden at k = 8, by edge weights and by backend
    measures: [ami, agreement, neighbor_seconds, propagation_seconds]
    methods:
      unit: {label: "Leiden, weights = unit", run: leiden, where: {n_neighbors: 8}}
      weighted: {label: Leiden, run: variants, each: {weights: [local, inverse]}}
      leidenalg: {label: "Leiden, by leidenalg", run: variants, where: {backend: leidenalg}}
      igraph: {label: "Leiden, by igraph", run: variants, where: {backend: igraph}}
  demo-defaults:
    title: Three methods as they come
    layout: wide
    datasets: [digits-small, moons]
    means: {Mean: [digits-small, moons]}
    measures: [ami, seconds]
    methods: {cluprop: {}, hdbscan-default: {}, kmeans: {}}
  demo-theorem:
    title: The check of the mutual-graph theorem, on samples too small to test it
    note: The mutual kNN graph's components against the true ones, and against three readings of varied-density DBSCAN.
    layout: wide
    measures: [ari]
    theorem: {sizes: [500, 2000], c: 8, seeds: 2}

figures:
  demo-curves:
    title: Accuracy and number of clusters against k, on 450 digits
    kind: curves
    panels: [{measure: ami}, {measure: clusters}]
    methods: {leiden: {}, dane: {}, lpa: {}, hybrid: {}}
    levels: {dbscan: {}, kmeans: {}}
  demo-clusters:
    title: The clusters of three methods as they come
    kind: clusters
    datasets: [moons, digits-small]
    methods: ${...tables.demo-defaults.methods}
  demo-tradeoff:
    title: Accuracy against time of three methods as they come
    kind: tradeoff
    datasets: [moons, digits-small]
    methods: ${...tables.demo-defaults.methods}
  demo-ranks:
    title: Mean ranks of three methods as they come
    kind: ranks
    datasets: [moons, digits-small]
    methods: ${...tables.demo-defaults.methods}
  demo-agreement:
    title: Agreement between methods on 450 digits
    kind: agreement
    methods: {cluprop: {}, leiden: {}, dane: {}, hdbscan: {}, dpa: {}, kmeans: {}, uspec: {}}
  demo-trace:
    title: How DANE labels a small graph
    kind: trace

claims:
  value:
    statement: CluProp's defaults find the two moons.
    source: An example of the rule "value"
    checks: [{rule: value, table: demo-defaults, datasets: [moons], of: [cluprop], at_least: 95}]
  margin:
    statement: On these digits, Leiden scores 5 points more than DBSCAN and k-means.
    source: An example of the rule "margin"
    checks: [{rule: margin, table: demo-methods, of: [leiden], over: [dbscan, kmeans], at_least: 5}]
  mean:
    statement: Over the two toy sets, CluProp's defaults score more than HDBSCAN's.
    source: An example of a rule on a mean
    checks: [{rule: margin, table: demo-defaults, mean: true, of: [cluprop], over: [hdbscan-default], at_least: 0}]
  spread:
    statement: On these digits, the choice of edge weights moves the score by no more than 1 point.
    source: An example of the rule "spread"
    checks: [{rule: spread, table: demo-ablation, of: [unit, weighted-*], at_most: 1}]
  ratio:
    statement: On these digits, leidenalg takes at least twice as long as the native Leiden.
    source: An example of the rule "ratio"
    checks:
      - {rule: ratio, table: demo-ablation, measure: propagation_seconds, of: [leidenalg], over: [unit], at_least: 2}
