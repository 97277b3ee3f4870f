defaults: [mnist8m]
prefix: large-
datasets: [deformed-digits-8m, deformed-digits]

runs:
  leiden: &pynndescent
    left_out: {deformed-digits-8m: "ran on a tenth: PyNNDescent needs over 50 GB for all rows"}
  louvain: *pynndescent
  dane: *pynndescent
  dane-quality: *pynndescent
  leiden-igraph: *pynndescent
  sdbscan-1nn:
    left_out: {deformed-digits-8m: "ran on a tenth: its five radii would take two cores over two hours on all rows"}
  sngdbscan:
    left_out: {deformed-digits-8m: "ran on a tenth: all rows would take a core about 11 hours"}
  kkm:
    left_out: {deformed-digits-8m: "ran on a tenth: the features of all rows would take over 30 GB"}

tables:
  mnist8m-cosine:
    title: CluProp and the baselines on deformed digits, under cosine
    methods: {kkm: {quoted: null}} # the paper quotes its figure, and here it is run
  Mnist8m-Dane:
    title: DANE (k = 80) on four graphs from PyNNDescent, on deformed digits under cosine
  mnist8m-time:
    title: The time of Leiden and DANE against k, on deformed digits under cosine
    note: ""

figures:
  Mnist8m-Dane-k:
    title: Leiden and DANE against k, on a tenth of the deformed digits under cosine
    datasets: [deformed-digits]
