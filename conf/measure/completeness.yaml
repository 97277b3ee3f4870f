# An example of a measure of your own: snakemake --cores 2 --config dataset=flowers measures=ami,completeness
label: Completeness
_target_: sklearn.metrics.completeness_score # a function of (true labels, labels)
