version: 1
title: JAFFE faces
credit: Lyons et al. 1998
shape: [213, 1024]
download_mb: 1.75
loader: raw
options: {kind: wide, array: X, label_column: "Y"}
urls:
  - https://raw.githubusercontent.com/hyzhang98/AdaGAE/6d04946060bacd41ee31eba5c124887bca44f369/data/
files:
  JAFFE.mat: 41eeeb529e6b41c6418047498111e1d1942c608e742f950435426bc395ffe846
