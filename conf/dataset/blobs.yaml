version: 1
title: Blobs
credit: generated
metric: euclidean
shape: [600, 8]
loader: offline
options: {source: blobs}
