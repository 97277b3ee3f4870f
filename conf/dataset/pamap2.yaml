version: 1
title: PAMAP2
credit: Reiss, Stricker 2012
note: All rows with an activity and no missing sensor value; how the paper reached its 1,770,131 is unpublished.
metric: euclidean
memory_gb: 20
rows_estimate: 2700000
shape: [null, 51]
download_mb: 688
loader: pamap2
urls:
  - https://archive.ics.uci.edu/static/public/231/
files:
  pamap2+physical+activity+monitoring.zip: 76b3580bd5a804121f507717cb498c66a312ef5c774f4a78ac470e6558add352
