version: 1
title: Genes of tissues
credit: Irizarry, dslabs
shape: [189, 500]
download_mb: 1.71
loader: raw
options: {kind: wide, label_column: "y", drop: [rownames]}
urls:
  - https://raw.githubusercontent.com/vincentarelbundock/Rdatasets/1dcc2bf5f955cc1224a3e1307256e1fe86b68dae/csv/dslabs/
files:
  tissue_gene_expression.csv: 593d9fb18432ab3b277ce9c9cf2f519a3be99b35685cc681561019ed719cdf5a
