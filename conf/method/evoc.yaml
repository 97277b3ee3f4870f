# The package as it comes: one setting, so no true label picks it.
label: EVoC
module: baselines.evoc
grid: {}
priority: 3  # the package compiles for minutes on first use
