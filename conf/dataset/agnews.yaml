version: 1
title: AG News
credit: Zhang et al. 2015; subset by Rakib et al. 2020
shape: [8000, 384]
download_mb: 1.3
url: https://raw.githubusercontent.com/rashadulrakib/short-text-clustering-enhancement/f363b66e6fd51f9dd1db679d2a9ce55538ab9868/data/agnewsdataraw-8000
sha256: 9a3ecfb3d5daef1cdef2fa1cc23d1f1c23784220116c39072d6d8422f5781c06
read: {delimiter: tab, header_row: 0}
label_column: 1
text_column: 2
metric: cosine
