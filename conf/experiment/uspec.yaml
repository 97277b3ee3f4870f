datasets: [pendigits, usps-11k, letters, mnist]
protocol: best # as in the paper
paper_grids: true

runs:
  leiden-exact:
    method: leiden
    datasets: [pendigits, usps-11k, letters]
    search: ${shared.exact}
    grid: {metric: euclidean, backend: [leidenalg, igraph]}
  leiden-mnist:
    method: leiden
    datasets: [mnist]
    search: ${shared.nndescent}
    grid: {metric: euclidean, backend: [leidenalg, igraph]}
  leiden-native: {method: leiden, grid: {metric: euclidean, search_k: 20}}
  uspec: {grid: {metric: euclidean}}
  usenc: {grid: {metric: euclidean}}

  dane-covertype:
    method: dane
    datasets: [covertype]
    search: ${shared.nndescent}
    grid: {density: "${shared.seed_orders}"}
  dane-pamap2:
    method: dane
    datasets: [pamap2]
    search: ${shared.nndescent_coarse}
    grid: {n_neighbors: 20, density: "${shared.seed_orders}"}
  dane-mnist8m:
    method: dane
    datasets: [mnist8m]
    search: ${shared.nndescent_mnist8m}
    grid: {n_neighbors: 80, density: "${shared.seed_orders}"}
  leiden-covertype:
    method: leiden
    datasets: [covertype]
    search: ${shared.nndescent}
    grid: {backend: [leidenalg, igraph]}
  leiden-pamap2:
    method: leiden
    datasets: [pamap2]
    search: ${shared.nndescent_coarse}
    grid: {n_neighbors: 10, backend: [leidenalg, igraph]}
  leiden-mnist8m:
    method: leiden
    datasets: [mnist8m]
    search: ${shared.nndescent_mnist8m}
    grid: {n_neighbors: 30, backend: [leidenalg, igraph]}
  native-covertype: {method: leiden, datasets: [covertype], grid: {search_k: 20}}
  native-pamap2: {method: leiden, datasets: [pamap2], grid: {n_neighbors: 10}}
  native-mnist8m: {method: leiden, datasets: [mnist8m], grid: {n_neighbors: 30}}
  uspec-large: {method: uspec, datasets: "${...tables.USPEC-large.datasets}", grid: {metric: euclidean}}
  usenc-large: {method: usenc, datasets: "${...tables.USPEC-large.datasets}", grid: {metric: euclidean}}

tables:
  USPEC-small:
    title: CluProp with Leiden against U-SPEC and U-SENC, under L2
    number: 9
    note: Neighbours are exact, but for PyNNDescent's on MNIST.
    measures: [ami, ari, seconds]
    methods:
      leiden: {run: [leiden-exact, leiden-mnist], where: {backend: leidenalg}}
      leiden-igraph: {label: "Leiden, igraph", run: "${..leiden.run}", where: {backend: igraph}}
      leiden-native: {label: "Leiden, native"}
      uspec: {}
      usenc: {}
    paper:
      pendigits:
        leiden: {ami: 86 ± 1, ari: 76 ± 2, seconds: 0.6 s}
        uspec: {ami: 81 ± 1, ari: 69 ± 4, seconds: 0.8 s}
        usenc: {ami: 86 ± 1, ari: 79 ± 1, seconds: 7.5 s}
      usps-11k:
        leiden: {ami: 76 ± 1, ari: 65 ± 3, seconds: 1.1 s}
        uspec: {ami: 64 ± 1, ari: 48 ± 1, seconds: 1.1 s}
        usenc: {ami: 75 ± 2, ari: 67 ± 4, seconds: 11 s}
      letters:
        leiden: {ami: 63 ± 1, ari: 25 ± 2, seconds: 0.8 s}
        uspec: {ami: 44 ± 1, ari: 17 ± 1, seconds: 0.9 s}
        usenc: {ami: 47 ± 1, ari: 20 ± 1, seconds: 8.5 s}
      mnist:
        leiden: {ami: 87 ± 1, ari: 86 ± 1, seconds: 17 s}
        uspec: {ami: 70 ± 3, ari: 60 ± 6, seconds: 3.6 s}
        usenc: {ami: 74 ± 2, ari: 65 ± 2, seconds: 35 s}
    causes: [{of: [uspec], because: "The paper gives a baseline no grid, or ranges without steps, so ours picks another setting."}]
  USPEC-large:
    title: CluProp with DANE and Leiden against U-SPEC and U-SENC on large data sets
    number: 10
    note: >-
      The metric is L2, but for CluProp's cosine on MNIST8M. Leiden and DANE have k = 10 and 20 on PAMAP2, and
      30 and 80 on MNIST8M.
    datasets: [covertype, pamap2, mnist8m]
    measures: [ami, ari, seconds]
    methods:
      dane: {run: [dane-covertype, dane-pamap2, dane-mnist8m], where: {density: knn}}
      dane-degree: {label: "DANE, seeds by degree", run: "${..dane.run}", where: {density: degree}}
      leiden: {run: [leiden-covertype, leiden-pamap2, leiden-mnist8m], where: {backend: leidenalg}}
      leiden-igraph: {label: "Leiden, igraph", run: "${..leiden.run}", where: {backend: igraph}}
      leiden-native: {label: "Leiden, native", run: [native-covertype, native-pamap2, native-mnist8m]}
      uspec: {run: uspec-large}
      usenc: {run: usenc-large}
    paper:
      covertype:
        dane: {ami: 18 ± 0, ari: 7 ± 0, seconds: 0.25 min}
        dane-degree: ${.dane}
        leiden: {ami: 19 ± 1, ari: 7 ± 0, seconds: 0.53 min}
        uspec: {ami: 8 ± 0, ari: 1 ± 0, seconds: 0.15 min}
        usenc: {ami: 10 ± 3, ari: 2 ± 2, seconds: 0.42 min}
      pamap2:
        dane: {ami: 49 ± 1, ari: 5 ± 1, seconds: 0.47 min}
        dane-degree: ${.dane}
        leiden: {ami: 54 ± 1, ari: 8 ± 1, seconds: 1.8 min}
        uspec: {ami: 26 ± 4, ari: 5 ± 2, seconds: 0.16 min}
        usenc: {ami: 32 ± 1, ari: 17 ± 2, seconds: 0.87 min}
      mnist8m:
        dane: {ami: 80 ± 1, ari: 68 ± 5, seconds: 14 min}
        dane-degree: ${.dane}
        leiden: {ami: 73 ± 1, ari: 47 ± 2, seconds: 33 min}
        uspec: {ami: 51 ± 1, ari: 17 ± 1, seconds: 3.6 min}
        usenc: {ami: 55 ± 2, ari: 42 ± 3, seconds: 13.4 min}
    causes: [{of: [leiden], datasets: [covertype], because: &cut "Modularity cuts Covertype's 7 classes into over a hundred clusters."}]

claims:
  covertype-headline:
    statement: On Covertype, Leiden scores 19 ± 1 AMI and DANE 18.
    source: Appendix J; Table 10
    paper: 19 ± 1; 18
    checks:
      - {rule: value, table: USPEC-large, datasets: [covertype], of: [leiden], reaches: 19 ± 1}
      - {rule: value, table: USPEC-large, datasets: [covertype], of: [dane-degree], reaches: 18}
  covertype-ari:
    statement: On Covertype, Leiden and DANE both score 7 ARI.
    source: Appendix J; Table 10
    paper: 7 ± 0
    title: Leiden's 7 ARI on Covertype
    cause: *cut
    checks:
      - {rule: value, table: USPEC-large, datasets: [covertype], measure: ari, of: [leiden], reaches: 7}
      - {rule: value, table: USPEC-large, datasets: [covertype], measure: ari, of: [dane-degree], reaches: 7}
  euclidean-scores:
    statement: Under L2, Leiden scores 86, 76, 63 and 87 AMI on PenDigits, USPS, Letters and MNIST, and 76, 65, 25 and 86 ARI.
    source: Appendix J; Table 9
    paper: 86 ± 1; 76 ± 1; 63 ± 1; 87 ± 1; 76 ± 2; 65 ± 3; 25 ± 2; 86 ± 1
    checks:
      - {rule: value, table: USPEC-small, datasets: [pendigits], of: [leiden], reaches: 86 ± 1}
      - {rule: value, table: USPEC-small, datasets: [usps-11k], of: [leiden], reaches: 76 ± 1}
      - {rule: value, table: USPEC-small, datasets: [letters], of: [leiden], reaches: 63 ± 1}
      - {rule: value, table: USPEC-small, datasets: [mnist], of: [leiden], reaches: 87 ± 1}
      - {rule: value, table: USPEC-small, datasets: [pendigits], measure: ari, of: [leiden], reaches: 76 ± 2}
      - {rule: value, table: USPEC-small, datasets: [usps-11k], measure: ari, of: [leiden], reaches: 65 ± 3}
      - {rule: value, table: USPEC-small, datasets: [letters], measure: ari, of: [leiden], reaches: 25 ± 2}
      - {rule: value, table: USPEC-small, datasets: [mnist], measure: ari, of: [leiden], reaches: 86 ± 1}
  over-uspec-small:
    statement: On the smaller sets, CluProp is more accurate than U-SPEC.
    source: Appendix J; paragraph "We observe that"
    paper: higher accuracy
    checks: [{rule: margin, table: USPEC-small, of: [leiden], over: [uspec], at_least: 0}]
  faster-than-usenc:
    statement: On the smaller sets, CluProp is faster than U-SENC.
    source: Appendix J; paragraph "We observe that"
    paper: faster
    checks: [{rule: ratio, table: USPEC-small, measure: seconds, of: [usenc], over: [leiden], at_least: 1, needs: 8 threads and the MATLAB U-SENC}]
  over-uspec-large:
    statement: On the large sets, DANE is more accurate than U-SPEC, and faster than U-SENC and Leiden.
    source: Appendix J; paragraph "We observe that"
    paper: higher accuracy; faster
    title: DANE faster than U-SENC on MNIST8M
    stand_in: {study: large, datasets: {pamap2: [daily-sports], mnist8m: [deformed-digits-8m, deformed-digits]}}
    checks:
      - {rule: margin, table: USPEC-large, of: [dane-degree], over: [uspec], at_least: 0}
      - {rule: ratio, table: USPEC-large, measure: seconds, of: [usenc, leiden], over: [dane-degree], at_least: 1, needs: 8 threads and the MATLAB U-SENC}
