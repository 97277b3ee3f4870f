# The paper's future work: density-ordered expansion, checked by a null model.
datasets: ${joined:${shared.ten_sets},[shapes]}

runs:
  hybrid: {grid: {n_neighbors: 15}}
  leiden: {grid: {n_neighbors: 15}}
  dane: {grid: {n_neighbors: 15}}

tables:
  hybrid:
    title: The hybrid propagation against Leiden and DANE, on the same neighbours (k = 15)
    layout: wide
    means:
      Mean of the ten sets: ${shared.ten_sets}
      Mean of the shapes: [shapes]
    measures: [ami, clusters, propagation_seconds]
    methods: {hybrid: {}, leiden: {}, dane: {}}

claims:
  hybrid-embeddings:
    statement: On the ten sets, the hybrid averages more than both Leiden and DANE.
    source: A question from the paper's Future Work
    checks: [{rule: margin, table: hybrid, datasets: "${shared.ten_sets}", mean: true, of: [hybrid], over: [leiden, dane], at_least: 0}]
  hybrid-shapes:
    statement: On the shapes, the hybrid averages more than both Leiden and DANE.
    source: A question from the paper's Future Work
    checks: [{rule: margin, table: hybrid, datasets: [shapes], mean: true, of: [hybrid], over: [leiden, dane], at_least: 0}]
