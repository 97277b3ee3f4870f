# A study's `settings` go over these, and `--config overrides="seeds=1 limits.minutes=240"` over both.

# Three ways to cut the work. A table says so when one applies to it.
seeds: 5
max_settings: null # thins each job's grid evenly
cheap: false # uses each method's `cheap` values, such as few epochs

threads: 32 # of a timed job, if --cores and the machine allow
shard_rows: 2000000 # exact and fast searches run as one job for so many rows

# Passing a limit is a result. The job runs again once that limit is raised.
limits:
  minutes: 120 # one search, or one setting with one seed
  job_minutes: 2820 # a job's whole grid, with all seeds
  memory_gb: 8 # a large data set asks for more in its own file

# What `--config dataset=NAME` runs.
compare:
  methods: [cluprop, leiden, louvain, dane, dbscan, hdbscan, optics, dpc, dpa, dbhd, kmeans, sc, spectacl-normalized, uspec]
  budget_minutes: 10 # a method is left out if one setting is estimated to need more on one core
