version: 1
title: Isolet
credit: Fanty, Cole 1991
shape: [1560, 617]
download_mb: 3.6
url: https://raw.githubusercontent.com/jundongl/scikit-feature/48cffad4e88ff4b9d2f1c7baffb314d1b3303792/skfeature/data/Isolet.mat
sha256: ea73c69b1342a7def8199458e53a70307a83d557eceb2579863dda57c3ccd2b1
read: {array: X}
label_column: "Y"
metric: euclidean
