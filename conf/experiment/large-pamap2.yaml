defaults: [pamap2]
prefix: large-
datasets: [daily-sports]

tables:
  ami-pamap2-l2:
    title: CluProp and the baselines on Daily and Sports Activities, under L2
    note: &radii The radii of the forms of DBSCAN are quantiles, since the paper's are in the units of PAMAP2.
  ablation-pamap2:
    title: The metric and the graph's quality on Daily and Sports Activities
  pamap2-metrics:
    title: CluProp at its best k and the tuned forms of DBSCAN on Daily and Sports Activities, under three metrics
    note: *radii

figures:
  Pamap-Leiden:
    title: CluProp with Leiden and DANE against tuned baselines on Daily and Sports Activities
  Pamap-NNDescent:
    title: Coarse and fine graphs from PyNNDescent on Daily and Sports Activities
