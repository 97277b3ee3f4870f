version: 1
title: Muraro's pancreas cells
credit: Muraro et al. 2016
shape: [2282, 100]
download_mb: 1.8
url: https://raw.githubusercontent.com/hyhuang00/scRNA-DR2020/1dcb8339663cb8e709b215edd73c33a799ddb867/data/muraro_log_pca.npy
sha256: 5622f3e6386f18e81f6252116f877e92227566b2d6c13f058b3377246a9517ac
labels: https://raw.githubusercontent.com/hyhuang00/scRNA-DR2020/1dcb8339663cb8e709b215edd73c33a799ddb867/data/muraro_labels.npy
labels_sha256: b2872d6517270673081eb35b8c3b41144983140124a02fecc9fd08081b37378b
metric: euclidean
