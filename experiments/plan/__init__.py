"""From a configuration to the jobs that Snakemake runs."""
