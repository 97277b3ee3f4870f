title: The paper's claims that an hour on two cores can check
description: >-
  A part of the paper study, with its data, grids and stack, and three seeds. Only the cells that these claims read
  are run; the others read "not run".
experiments: [mnist, ablations, smalldata, theory]

# They run in this order. The plan gives them about 35 minutes, so that a slower machine has room.
claims: [
  mnist-leiden, mnist-headline, mnist-seconds, mnist-search-seconds, over-quicker-rivals,
  mnist-over-rivals, ari-margins, faster-than-rivals,
  mnist-nmi-cc, dcn-minutes, louvain-score, lpa-score,
  dane-against-louvain, dane-behind-modularity, approximate-as-good, approximate-faster, insensitive-to-quality,
  weights-vital, dane-against-leidenalg, dane-against-igraph, dane-by-distance, dane-by-degree,
  optdigits-headline, multifeature-headline, letters-headline, usps-headline, pendigits-headline, soybean-headline,
  semeion-headline, dermatology-headline, small-over-rivals, small-seconds,
  theorem-connected, theorem-level-sets, theorem-all-core,
]

settings:
  seeds: 3
  threads: 1 # as for the reference; two jobs keep both cores busy
  limits: {memory_gb: 3} # so that two jobs fit a laptop with 8 GB
  experiment: {mnist: {runs: {dcn: {seeds: 1}}}} # each takes up to half an hour
