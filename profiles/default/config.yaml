# Snakemake loads this by itself.
scheduler: greedy # the default solves an integer program before every job
scheduler-greediness: 1
keep-going: true
rerun-incomplete: true
nolock: true # the Snakefile holds a lock that a killed run does not leave behind
