# Nothing here needs a data set or a run.
tables:
  theorem:
    title: The mutual-graph theorem on growing samples
    note: >-
      The connected components of the mutual kNN graph against four partitions. Each sample has the named number of
      points, from a Lipschitz density of three plateaus with heights 1 : 4 : 16, and k = 8 ln n. The first three
      columns score the level sets, where the density is at least half its plateau's height; the last adds the core
      points on the slopes below. A border point keeps its first cluster in DBSCAN*, except under "borders moved".
    layout: wide
    measures: [ari]
    # The theorem asks for a large enough c. A point passes a threshold of twice its density with a chance of
    # about n^(-0.19 c), so above c = 5.2 the expected number of such points falls as n grows.
    theorem: {sizes: [1000, 4000, 16000, 64000], c: 8, seeds: 5}

figures:
  DNP:
    title: How DANE labels a small graph
    number: 3
    kind: trace

# The theorem is asymptotic, so the largest sample is judged.
claims:
  theorem-connected:
    statement: The mutual kNN graph is connected within each high-density component.
    source: Section 3; Theorem 3.2
    paper: high probability
    exact: true
    checks: [{rule: value, table: theorem, measure: ari, datasets: [plateaus-64000], of: [connected], at_least: 99}]
  theorem-level-sets:
    statement: The mutual graph's components of core points are the clusters of varied-density DBSCAN, within the level sets.
    source: Section 3; Theorem 3.2
    paper: high probability
    title: The theorem, within the level sets
    main: 5
    exact: true
    checks: [{rule: value, table: theorem, measure: ari, datasets: [plateaus-64000], of: [level-sets], at_least: 99}]
  theorem-all-core:
    statement: The mutual graph's components of core points are the clusters of varied-density DBSCAN, on all core points.
    source: Section 3; Theorem 3.2
    paper: high probability
    title: The theorem, on all core points
    main: 11
    cause: >-
      It should tend to 100, but falls. On the slopes around the level sets, varied-density DBSCAN makes extra clusters, which the mutual graph joins to
      the top.
    exact: true
    checks: [{rule: value, table: theorem, measure: ari, datasets: [plateaus-64000], of: [all-core], at_least: 99}]
