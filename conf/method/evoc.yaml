# The package as it comes: one setting, so no true label picks it.
label: EVoC
module: baselines.evoc
grid: {}
