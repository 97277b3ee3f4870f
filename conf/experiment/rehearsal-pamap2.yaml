defaults: [pamap2]
datasets: [covertype]

runs:
  uspec: {}
  usenc: {}

tables:
  ami-pamap2-l2: null
  ablation-pamap2: null
  pamap2-metrics: null
  rehearsal-pamap2:
    title: The methods of the PAMAP2 tables, rehearsed on a stand-in
    note: >-
      Covertype stands in for PAMAP2, so these scores say nothing of the paper's figures. The radii of the forms of
      DBSCAN are quantiles, since PAMAP2's are in its own units.
    measures: [ami, clusters, seconds]
    methods:
      leiden: {label: "Leiden, k = 10"}
      louvain: {label: "Louvain, k = 10"}
      dane: {label: DANE, where: {density: knn}, each: {n_neighbors: [10, 20]}}
      dane-degree: {label: "DANE, seeds by degree", run: dane, where: {density: degree}, each: "${..dane.each}"}
      leiden-igraph: {label: "Leiden, k = 10, igraph"}
      leiden-native: {label: "Leiden, k = 10, native"}
      dane-native: {label: "DANE, k = 20, native", where: {density: knn}}
      dane-degree-native: {label: "DANE, k = 20, seeds by degree, native", run: dane-native, where: {density: degree}}
      dbscan: {}
      sdbscan: {}
      sngdbscan: {}
      kmeans: {}
      uspec: {}
      usenc: {}

figures: null
claims: null
