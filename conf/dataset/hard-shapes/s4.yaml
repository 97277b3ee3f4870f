version: 1
title: S4
credit: Fränti, Sieranoja 2018; Gagolewski 2022
metric: euclidean
shape: [5000, 2]
loader: shapes
urls:
  - https://raw.githubusercontent.com/gagolews/clustering-data-v1/v1.1.0/sipu/
files:
  s4.data.gz: d8fcd3a6a1ea1a914057afa6c68a7d6244dfe8cdfc3500db04f07cf3705a37ce
  s4.labels0.gz: ed579d229988cd0325d3ce1ab8f5c83a38f59695af54d8be53e355369b3e0bad
