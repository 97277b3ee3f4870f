"""One call of Snakemake as its user sees it: the plan beforehand, the progress, and the results."""
