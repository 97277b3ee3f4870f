version: 1
title: Moons
credit: generated
metric: euclidean
shape: [600, 2]
loader: offline
options: {source: moons}
