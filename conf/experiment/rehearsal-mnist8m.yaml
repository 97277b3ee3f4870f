defaults: [mnist8m]
datasets: [deformed-digits]

runs:
  leiden: {grid: {n_neighbors: 50}}
  dane: {grid: {n_neighbors: [50, 80]}}
  uspec: {grid: {metric: euclidean}}
  usenc: {grid: {metric: euclidean}}

tables:
  mnist8m-cosine: null
  Mnist8m-Dane: null
  mnist8m-time: null
  rehearsal-mnist8m:
    title: The methods of the MNIST8M tables, rehearsed on a stand-in
    note: >-
      These are stand-in scores, which say nothing of the paper's figures. U-SPEC and U-SENC use L2.
    measures: [ami, clusters, seconds]
    methods:
      leiden: {label: "Leiden, k = 50"}
      louvain: {label: "Louvain, k = 50"}
      dane: {label: DANE, where: {density: knn}, each: {n_neighbors: [50, 80]}}
      dane-degree: {label: "DANE, seeds by degree", run: dane, where: {density: degree}, each: "${..dane.each}"}
      leiden-igraph: {label: "Leiden, k = 50, igraph"}
      leiden-native: {label: "Leiden, k = 50, native"}
      dane-native: {label: "DANE, k = 80, native", where: {density: knn}}
      dane-degree-native: {label: "DANE, k = 80, seeds by degree, native", run: dane-native, where: {density: degree}}
      sdbscan-1nn: {}
      sdbscan: {}
      sngdbscan: {}
      uspec: {}
      usenc: {}

figures: null
claims: null
