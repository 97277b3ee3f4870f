# The package as it comes: one setting, so no true label picks it.
label: PLSCAN
_target_: fast_hdbscan.PLSCAN
priority: 2  # the package compiles for minutes on first use
