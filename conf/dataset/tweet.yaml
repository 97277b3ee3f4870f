version: 1
title: Tweets
credit: Yin, Wang 2016; Rakib et al. 2020
shape: [2472, 384]
download_mb: 0.2
url: https://raw.githubusercontent.com/rashadulrakib/short-text-clustering-enhancement/f363b66e6fd51f9dd1db679d2a9ce55538ab9868/data/tweet-original-order.txt
sha256: bd63058a56d4b2ff35eca50db6fdbdf51d4dbc222e16604cbcaad813c2831479
read: {delimiter: tab, header_row: 0}
label_column: 1
text_column: 2
metric: cosine
