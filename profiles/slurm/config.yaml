# snakemake --workflow-profile profiles/slurm
# Add your site's partition and account: --default-resources slurm_partition=NAME slurm_account=NAME
# On a cluster without accounting, add: --slurm-status-command squeue
executor: slurm
jobs: 100
cores: 32 # the most threads that one job asks for
local-cores: 2 # downloads run where Snakemake does
resources:
  connections: 4 # downloads at once
latency-wait: 60
scheduler: greedy
keep-going: true
rerun-incomplete: true
rerun-triggers: [mtime, params]
