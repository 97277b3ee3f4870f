# The package as it comes: one setting, so no true label picks it.
label: EVoC
module: baselines.evoc
grid: {seeded: false} # a seed sends it down a slower path
priority: 3  # the package compiles for minutes on first use
