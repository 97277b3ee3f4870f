# The paper's future work: density-ordered expansion, checked by a null model.
runs:
  hybrid: &same-graph
    datasets: &all [
      mnist, fashion-mnist, optdigits, multifeature, letters, usps, pendigits, soybean, semeion, dermatology,
      shapes/aggregation, shapes/atom, shapes/chainlink, shapes/compound, shapes/d31, shapes/flame,
      shapes/hepta, shapes/jain, shapes/lsun, shapes/pathbased, shapes/r15, shapes/s1, shapes/spiral,
      shapes/target, shapes/tetra, shapes/twodiamonds, shapes/unbalance, shapes/wingnut,
    ]
    grid: {n_neighbors: 15}
  leiden: *same-graph
  dane: *same-graph

tables:
  hybrid:
    title: The hybrid propagation against Leiden and DANE, on the same neighbours (k = 15)
    layout: wide
    datasets: *all
    means:
      Mean of the ten sets: &ten [
        mnist, fashion-mnist, optdigits, multifeature, letters, usps, pendigits, soybean, semeion, dermatology,
      ]
      Mean of the shapes: &shapes [
        shapes/aggregation, shapes/atom, shapes/chainlink, shapes/compound, shapes/d31, shapes/flame,
        shapes/hepta, shapes/jain, shapes/lsun, shapes/pathbased, shapes/r15, shapes/s1, shapes/spiral,
        shapes/target, shapes/tetra, shapes/twodiamonds, shapes/unbalance, shapes/wingnut,
      ]
    measures: [ami, clusters, propagation_seconds]
    methods: {hybrid: {}, leiden: {}, dane: {}}

claims:
  hybrid-embeddings:
    statement: On the ten sets, the hybrid averages more than both Leiden and DANE.
    source: &question A question from the paper's Future Work
    checks: [{rule: margin, table: hybrid, datasets: *ten, mean: true, of: [hybrid], over: [leiden, dane], at_least: 0}]
  hybrid-shapes:
    statement: On the shapes, the hybrid averages more than both Leiden and DANE.
    source: *question
    checks: [{rule: margin, table: hybrid, datasets: *shapes, mean: true, of: [hybrid], over: [leiden, dane], at_least: 0}]
