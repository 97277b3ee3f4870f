version: 1
title: Pixraw faces
credit: Li et al. 2018
shape: [100, 10000]
download_mb: 0.5
url: https://raw.githubusercontent.com/jundongl/scikit-feature/48cffad4e88ff4b9d2f1c7baffb314d1b3303792/skfeature/data/pixraw10P.mat
sha256: aa4b474244ae847dc2efdc868c0ff58fc3748a830c2ffdf760a1697cf72088f8
read: {array: X}
label_column: "Y"
metric: euclidean
