version: 1
title: Three densities
credit: generated
metric: euclidean
shape: [900, 2]
loader: offline
options: {source: densities}
