version: 1
title: Target
credit: Ultsch 2005; Gagolewski 2022
metric: euclidean
shape: [770, 2]
loader: shapes
urls:
  - https://raw.githubusercontent.com/gagolews/clustering-data-v1/v1.1.0/fcps/
files:
  target.data.gz: d466d80ba2c04086c9f7790f11139a99ee2e2f21ac335630ccc5bece54b48b43
  target.labels0.gz: e8ba3f80294673ced893d9f84de12a182e5762b943620170e33defa1ba2d1d86
