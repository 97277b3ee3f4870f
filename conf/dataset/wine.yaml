version: 1
title: Wine
credit: Forina et al.; shipped with scikit-learn
metric: euclidean
scale: minmax
shape: [178, 13]
loader: offline
options: {source: wine}
