version: 1
title: Lymphoma genes
credit: Alizadeh et al. 2000; Li et al. 2018
shape: [96, 4026]
download_mb: 0.1
url: https://raw.githubusercontent.com/jundongl/scikit-feature/48cffad4e88ff4b9d2f1c7baffb314d1b3303792/skfeature/data/lymphoma.mat
sha256: bd834ed911d47ecf2e07625ed77617d514d89ee398fa2e7a787230f7cf5243f8
read: {array: X}
label_column: "Y"
metric: euclidean
