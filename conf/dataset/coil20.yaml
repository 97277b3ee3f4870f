version: 1
title: COIL-20
credit: Nene, Nayar, Murase 1996
shape: [1440, 1024]
download_mb: 3
url: https://raw.githubusercontent.com/jundongl/scikit-feature/48cffad4e88ff4b9d2f1c7baffb314d1b3303792/skfeature/data/COIL20.mat
sha256: 4595ebdda07f47b0eb014fcfaddc22b452f9aed9c1d9261a0d5bc336c1ee1344
read: {array: X}
label_column: "Y"
metric: euclidean
