# The package as it comes: one setting, so no true label picks it.
label: PLSCAN
_target_: fast_hdbscan.PLSCAN
draws_at_random: true # under cosine it runs NN-descent
priority: 2  # the package compiles for minutes on first use
