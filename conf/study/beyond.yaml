title: Beyond the paper
description: >-
  Comparisons that the paper lacks: CluProp's defaults against those of other libraries, and the hybrid
  propagation against Leiden and DANE. The claims are this project's own targets.
experiments: [real-data, further, defaults, families, heuristics, hybrid]
