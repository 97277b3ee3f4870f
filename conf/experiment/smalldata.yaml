datasets: ${shared.small_sets}
protocol: best # as in the paper
paper_grids: true

runs:
  leiden: {search: "${shared.exact}", grid: {backend: leidenalg}}
  leiden-igraph: {method: leiden, search: "${shared.exact}", grid: {backend: igraph}}
  leiden-native: {method: leiden, search: "${shared.exact}"}
  dbhd: {}
  dbscan: {}
  optics: {}
  hdbscan: {}
  spectacl: {}
  sc: {}
  dpc: {}
  dpa: {}
  dbscan-20: {method: dbscan, grid: {min_samples: 20}}

tables:
  smalldata:
    title: CluProp (exact kNN and Leiden) and the baselines on eight small data sets, under cosine
    number: 8
    note: >-
      Two files go by the name USPS, and the paper does not say which it used here, so its one row stands beside both.
      Its baselines match the file of 11,000 rows, on which the claims are graded.
    measures: [ami, ari, seconds]
    methods:
      cluprop: {label: CluProp, run: leiden}
      cluprop-igraph: {label: "CluProp, igraph", run: leiden-igraph}
      cluprop-native: {label: "CluProp, native", run: leiden-native}
      dbhd: {}
      dbscan: {}
      optics: {}
      hdbscan: {}
      spectacl: {}
      sc: {}
      dpc: {}
      dpa: {}
    paper:
      optdigits:
        cluprop: {ami: 93, ari: 91}
        dbhd: {ami: 88, ari: 87}
        dbscan: {ami: 61, ari: 26}
        optics: {ami: 61, ari: 25}
        hdbscan: {ami: 60, ari: 27}
        spectacl: {ami: 68, ari: 44}
        sc: {ami: 72, ari: 65}
        dpc: {ami: 75, ari: 51}
        dpa: {ami: 88, ari: 81}
      multifeature:
        cluprop: {ami: 93, ari: 93}
        dbhd: {ami: 91, ari: 91}
        dbscan: {ami: 33, ari: 5}
        optics: {ami: 31, ari: 5}
        hdbscan: {ami: 68, ari: 5}
        spectacl: {ami: 65, ari: 44}
        sc: {ami: 70, ari: 60}
        dpc: {ami: 76, ari: 66}
        dpa: {ami: 83, ari: 80}
      letters:
        cluprop: {ami: 63, ari: 25}
        dbhd: {ami: 61, ari: 25}
        dbscan: {ami: 40, ari: 2}
        optics: {ami: 39, ari: 2}
        hdbscan: {ami: 44, ari: 2}
        spectacl: {ami: 37, ari: 5}
        sc: {ami: 39, ari: 16}
        dpc: {ami: 31, ari: 10}
        dpa: {ami: 57, ari: 21}
      usps:
        cluprop: {ami: 87, ari: 80}
        dbhd: {ami: 74, ari: 65}
        dbscan: {ami: 39, ari: 10}
        optics: {ami: 39, ari: 10}
        hdbscan: {ami: 39, ari: 7}
        spectacl: {ami: 50, ari: 22}
        sc: {ami: 46, ari: 31}
        dpc: {ami: 54, ari: 29}
        dpa: {ami: 74, ari: 62}
      usps-11k: ${.usps}
      pendigits:
        cluprop: {ami: 86, ari: 76}
        dbhd: {ami: 81, ari: 73}
        dbscan: {ami: 68, ari: 48}
        optics: {ami: 68, ari: 48}
        hdbscan: {ami: 71, ari: 50}
        spectacl: {ami: 63, ari: 33}
        sc: {ami: 66, ari: 50}
        dpc: {ami: 77, ari: 64}
        dpa: {ami: 85, ari: 79}
      soybean:
        cluprop: {ami: 72, ari: 38}
        dbhd: {ami: 66, ari: 44}
        dbscan: {ami: 44, ari: 18}
        optics: {ami: 40, ari: 18}
        hdbscan: {ami: 57, ari: 30}
        spectacl: {ami: 65, ari: 42}
        sc: {ami: 69, ari: 46}
        dpc: {ami: 69, ari: 46}
        dpa: {ami: 54, ari: 24}
      semeion:
        cluprop: {ami: 71, ari: 58}
        dbhd: {ami: 66, ari: 57}
        dbscan: {ami: 38, ari: 1}
        optics: {ami: 38, ari: 1}
        hdbscan: {ami: 41, ari: 1}
        spectacl: {ami: 47, ari: 20}
        sc: {ami: 50, ari: 35}
        dpc: {ami: 48, ari: 29}
        dpa: {ami: 46, ari: 26}
      dermatology:
        cluprop: {ami: 89, ari: 80}
        dbhd: {ami: 88, ari: 84}
        dbscan: {ami: 13, ari: 4}
        optics: {ami: 13, ari: 4}
        hdbscan: {ami: 23, ari: 8}
        spectacl: {ami: 48, ari: 37}
        sc: {ami: 57, ari: 36}
        dpc: {ami: 79, ari: 80}
        dpa: {ami: 73, ari: 57}
    causes:
      - datasets: [dermatology, multifeature]
        because: We scale Dermatology and MultiFeature for every method. The paper's CluProp matches scaled columns, and its baselines unscaled ones.
      - datasets: [usps]
        because: &usps Two files are called USPS. The paper's baselines match the one of 11,000 rows, and its CluProp is nearer to the one of 9,298.
      - {of: [cluprop], datasets: [usps-11k], because: *usps}
      - of: [dbscan, optics]
        because: The paper states minPts = 10 for DBSCAN and OPTICS, which we use, but most of its figures match 20.
      - {of: [dbhd], because: "The paper gives a baseline no grid, or ranges without steps, so ours picks another setting."}

  ablation-dbscan:
    title: DBSCAN on the eight small data sets, with the paper's stated minPts and with twice as many
    note: Compare both with the paper's figures for DBSCAN in Table 8.
    layout: wide
    measures: [ami, ari]
    methods:
      dbscan: {label: 10 samples}
      dbscan-20: {label: 20 samples}

claims:
  optdigits-headline:
    statement: CluProp scores 93 AMI and 91 ARI on OptDigits.
    source: Appendix I; Table 8
    paper: 93; 91
    checks:
      - {rule: value, table: smalldata, datasets: [optdigits], of: [cluprop], reaches: 93}
      - {rule: value, table: smalldata, datasets: [optdigits], measure: ari, of: [cluprop], reaches: 91}
  multifeature-headline:
    statement: CluProp scores 93 AMI and 93 ARI on MultiFeature.
    source: Appendix I; Table 8
    paper: 93; 93
    checks:
      - {rule: value, table: smalldata, datasets: [multifeature], of: [cluprop], reaches: 93}
      - {rule: value, table: smalldata, datasets: [multifeature], measure: ari, of: [cluprop], reaches: 93}
  letters-headline:
    statement: CluProp scores 63 AMI and 25 ARI on Letters.
    source: Appendix I; Table 8
    paper: 63; 25
    checks:
      - {rule: value, table: smalldata, datasets: [letters], of: [cluprop], reaches: 63}
      - {rule: value, table: smalldata, datasets: [letters], measure: ari, of: [cluprop], reaches: 25}
  usps-headline:
    statement: CluProp scores 87 AMI and 80 ARI on USPS.
    source: Appendix I; Table 8
    paper: 87; 80
    title: 87 AMI and 80 ARI on USPS
    cause: That is on the file which the paper's baselines match, so its row may mix two files.
    checks:
      - {rule: value, table: smalldata, datasets: [usps-11k], of: [cluprop], reaches: 87}
      - {rule: value, table: smalldata, datasets: [usps-11k], measure: ari, of: [cluprop], reaches: 80}
    beside:
      On the other file, of 9,298 rows:
        - {rule: value, table: smalldata, datasets: [usps], of: [cluprop]}
        - {rule: value, table: smalldata, datasets: [usps], measure: ari, of: [cluprop]}
  pendigits-headline:
    statement: CluProp scores 86 AMI and 76 ARI on PenDigits.
    source: Appendix I; Table 8
    paper: 86; 76
    checks:
      - {rule: value, table: smalldata, datasets: [pendigits], of: [cluprop], reaches: 86}
      - {rule: value, table: smalldata, datasets: [pendigits], measure: ari, of: [cluprop], reaches: 76}
  soybean-headline:
    statement: CluProp scores 72 AMI and 38 ARI on Soybean.
    source: Appendix I; Table 8
    paper: 72; 38
    title: 72 AMI on Soybean
    cause: We found no cause, but our NMI comes near that figure.
    checks:
      - {rule: value, table: smalldata, datasets: [soybean], of: [cluprop], reaches: 72}
      - {rule: value, table: smalldata, datasets: [soybean], measure: ari, of: [cluprop], reaches: 38}
  semeion-headline:
    statement: CluProp scores 71 AMI and 58 ARI on Semeion.
    source: Appendix I; Table 8
    paper: 71; 58
    checks:
      - {rule: value, table: smalldata, datasets: [semeion], of: [cluprop], reaches: 71}
      - {rule: value, table: smalldata, datasets: [semeion], measure: ari, of: [cluprop], reaches: 58}
  dermatology-headline:
    statement: CluProp scores 89 AMI and 80 ARI on Dermatology.
    source: Appendix I; Table 8
    paper: 89; 80
    checks:
      - {rule: value, table: smalldata, datasets: [dermatology], of: [cluprop], reaches: 89}
      - {rule: value, table: smalldata, datasets: [dermatology], measure: ari, of: [cluprop], reaches: 80}
  small-over-rivals:
    statement: CluProp has the highest AMI on each of the eight small sets.
    source: Appendix I; paragraph "Since these datasets are small"; Table 8
    paper: superiority
    title: The lead on every small set
    cause: Three baselines lead on Soybean.
    checks:
      - rule: margin
        table: smalldata
        of: [cluprop]
        over: [dbhd, dbscan, optics, hdbscan, spectacl, sc, dpc, dpa]
        at_least: 0
  small-seconds:
    statement: CluProp takes under 2 seconds on each of the small sets.
    source: Appendix I; paragraph "Since these datasets are small"
    paper: under 2 seconds
    checks: [{rule: value, table: smalldata, measure: seconds, of: [cluprop], at_most: 2, needs: 32 threads}]
