# Nothing here needs a data set or a run.
tables:
  theorem:
    title: The mutual-graph theorem on growing samples
    note: >-
      Each sample has the named number of points, from a Lipschitz density of three plateaus in the plane with
      heights 1 : 4 : 16, and k = 3 ln n. A level set is where the density is at least half its plateau's height.
      "All core points" adds the lower slopes of the higher plateaus, where DBSCAN* finds core points in later rounds.
    layout: wide
    measures: [ari]
    theorem: {sizes: [1000, 4000, 16000, 64000], c: 3, seeds: 5}

figures:
  DNP:
    title: How DANE labels a small graph
    kind: trace

# The theorem is asymptotic, so the largest sample is judged.
claims:
  theorem-connected:
    statement: The mutual kNN graph is connected within each high-density component.
    source: &theorem Theorem "DBSCAN Cluster Recovery via Mutual kNN Connectivity"
    checks: [{rule: value, table: theorem, measure: ari, datasets: &largest [plateaus-64000], of: [connected], at_least: 99}]
  theorem-level-sets:
    statement: Its components of core points are the clusters of varied-density DBSCAN, within the level sets.
    source: *theorem
    checks: [{rule: value, table: theorem, measure: ari, datasets: *largest, of: [level-sets], at_least: 99}]
  theorem-all-core:
    statement: Its components of core points are the clusters of varied-density DBSCAN, on all core points.
    source: *theorem
    checks: [{rule: value, table: theorem, measure: ari, datasets: *largest, of: [all-core], at_least: 99}]
