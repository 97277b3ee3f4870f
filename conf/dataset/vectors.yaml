# A folder of .npz files, each with the arrays X and y: snakemake --cores 2 --config experiment=vectors
version: 1
path: ${oc.env:CLUPROP_VECTORS,data/vectors}/*.npz
read: {array: X, na_values: ["-1"]} # a row of class -1 is clustered, but not scored
label_column: "y"
metric: euclidean
members: # learnt embeddings are compared by direction
  text-*: {metric: cosine}
  "*resnet*": {metric: cosine}
