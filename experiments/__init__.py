"""The comparison pipeline: what the Snakemake rules call."""
