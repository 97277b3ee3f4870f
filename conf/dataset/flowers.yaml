# The worked example of a data set of your own: snakemake --cores 2 --config dataset=flowers
version: 1
title: Iris flowers
credit: Fisher 1936; from scikit-learn's copy
path: conf/dataset/flowers.csv # or url:, with an optional sha256:
label_column: species # leave it out if there are no true labels
metric: euclidean
scale: minmax
