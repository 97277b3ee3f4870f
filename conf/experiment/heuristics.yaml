# What each heuristic of the defaults gains. The sets of over 20,000 rows are left out, as each is fitted 34 times.
datasets: ${joined:${.tables.heuristics.means.Texts},${.tables.heuristics.means.Cells},${.tables.heuristics.means.Images},${.tables.heuristics.means.Tables},${.tables.heuristics.means.Hard},[shapes,more-shapes]}
protocol: best # each column of the table holds one setting, so there is nothing to pick

runs:
  cluprop-without: {seeds: 2}

tables:
  heuristics:
    title: CluProp's defaults without each of their heuristics
    note: The defaults were developed on these data sets.
    layout: summary
    means:
      Texts: [agnews, banking77, tweet]
      Cells: [mouse-bladder, unseen-muraro, unseen-lymphoma]
      Images: [coil20, orl, isolet, unseen-pie, unseen-pixraw]
      Tables: [optdigits, multifeature, pendigits, soybean, semeion, dermatology, wine, unseen-mice]
      Shapes: [shapes]
      More shapes: [more-shapes]
      Hard: [
        hard-shapes/a2, hard-shapes/chameleon_t4_8k, hard-shapes/chameleon_t8_8k, hard-shapes/engytime,
        hard-shapes/hdbscan, hard-shapes/s3, hard-shapes/s4, hard-shapes/square,
      ]
    measures: [ami]
    methods:
      cluprop-without: {label: CluProp, each: {without: "${shared.heuristics}"}}
