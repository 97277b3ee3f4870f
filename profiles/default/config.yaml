# Snakemake loads this by itself. A value that starts with ? is Python.
__use_yte__: true
__definitions__:
  - import os, sys

# Threads are part of a job's name, and a dry run would otherwise plan for one core. -j stands for --cores.
# These values win over those of --profile SITE, so with such a profile the cores are left to it.
?if not (os.environ.get("SNAKEMAKE_PROFILE") or any(word.startswith(("-j", "--jobs", "--profile")) for word in sys.argv)):
  cores: all

resources:
  connections: 4 # downloads at once

scheduler: greedy # the default solves an integer program before every job
scheduler-greediness: 1
# For every job, Snakemake goes on to reschedule once in each such span. At its 1 s, that comes to take a core.
max-jobs-per-timespan: 100000/1m
keep-going: true
rerun-incomplete: true
rerun-triggers: [mtime, params] # a job's code is among its params, and a finished one drops its lists as input
nolock: true # the Snakefile holds a lock that a killed run does not leave behind
