version: 1
title: PIE faces
credit: Sim et al. 2002; Li et al. 2018
shape: [210, 2420]
download_mb: 0.5
url: https://raw.githubusercontent.com/jundongl/scikit-feature/48cffad4e88ff4b9d2f1c7baffb314d1b3303792/skfeature/data/warpPIE10P.mat
sha256: 0d22b0e4fe224ea7347ae266370b6eb0d724d5fd0ad7da71261a58c24e08c3c2
read: {array: X}
label_column: "Y"
metric: euclidean
