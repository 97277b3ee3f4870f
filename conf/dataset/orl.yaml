version: 1
title: ORL faces
credit: Samaria, Harter 1994
shape: [400, 1024]
download_mb: 0.4
url: https://raw.githubusercontent.com/jundongl/scikit-feature/48cffad4e88ff4b9d2f1c7baffb314d1b3303792/skfeature/data/ORL.mat
sha256: e257ec36002e48688ed7f3b9fda13f479f2fd98864fa0672d1353eda1912b189
read: {array: X}
label_column: "Y"
metric: euclidean
