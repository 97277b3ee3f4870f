version: 1
title: USPS (11,000 rows)
credit: Hull 1994; Huang et al. 2020
shape: [11000, 256]
download_mb: 1.6
url: https://raw.githubusercontent.com/huangdonghere/USPEC_USENC/54f0c88e9e1555a8b14d192f6f1215ca4f946874/data_USPS.mat
sha256: b99c2ff1a40ca25dd7d6e3ffd81212946b73cfdef569e2088304fb6fadccd81d
read: {array: fea}
label_column: gt
metric: cosine
