version: 1
title: Mouse bladder cells
credit: Han et al. 2018; subset by Tian et al. 2019
shape: [2100, 50] # of 20,670 genes
download_mb: 4.2
url: https://raw.githubusercontent.com/ttgump/scDeepCluster/ff7f29d003be7112c6a3dcab37c44d461423647d/scRNA-seq%20data/mouse_bladder_cell_select_2100.h5
sha256: 4e686932884fc04d8bc9a92dad1a648d6e23f490b0c106903bca95d68093f591
read: {array: X}
label_column: "Y"
counts: true
metric: euclidean
