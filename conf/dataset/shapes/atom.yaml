version: 1
title: Atom
credit: Ultsch 2005; Gagolewski 2022
metric: euclidean
shape: [800, 3]
loader: shapes
urls:
  - https://raw.githubusercontent.com/gagolews/clustering-data-v1/v1.1.0/fcps/
files:
  atom.data.gz: 1742101c58286363685ae4afe8361aaca113cf431cd52b9194505a57ad5fa72e
  atom.labels0.gz: 986236fe035643f27c56f47e05d4d64843561d548238f31fb07fffa42b8dfe3d
