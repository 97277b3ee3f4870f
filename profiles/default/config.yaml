# Snakemake loads this by itself. A value that starts with ? is Python.
__use_yte__: true
__definitions__:
  - import sys; sys.path.append(".")
  - from joblib import cpu_count
  - from cluprop.stages import runtime

# Threads are part of a job's name, and a dry run would otherwise plan for one core. -j stands for --cores.
?if not any(word.startswith(("-j", "--jobs")) for word in sys.argv):
  cores: all

# Grant no more than the machine or its container has, whatever --cores says, so that timed jobs do not crowd.
max-threads: ?cpu_count()
resources:
  cpus: ?cpu_count()
  mem_mb: ?int(min(0.9 * runtime.memory_limit() / 1e6, 10**9))
  connections: 4

scheduler: greedy # the default solves an integer program before every job
scheduler-greediness: 1
# For every job, Snakemake goes on to reschedule once in each such span. At its 1 s, that comes to take a core.
max-jobs-per-timespan: 100000/1m
keep-going: true
rerun-incomplete: true
rerun-triggers: [mtime, params] # a job's code is among its params, and a finished one drops its lists as input
nolock: true # the Snakefile holds a lock that a killed run does not leave behind
