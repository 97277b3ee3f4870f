version: 1
title: Daily and Sports Activities
credit: Altun, Barshan, Tunçel 2010
note: A stand-in for PAMAP2, with 1,140,000 readings of 45 body sensors during 19 activities, unscaled.
metric: euclidean
memory_gb: 10
minutes: 120 # for exact DBSCAN
shape: [1140000, 45]
download_mb: 200
loader: daily_sports
urls:
  - https://github.com/faris0007/Daily-and-Sports-Activity-Detection/archive/a224f057b1c4f232c1c66e48df1311e6b5444b6b.zip
  - https://archive.ics.uci.edu/static/public/256/
files:
  daily+and+sports+activities.zip: null # the two archives differ, so the rows are checked
rows_sha256: 2d0ec81fd3a8857106aaf56c7ec9539e7eb6c1a5f3ef15f741e161df7f1284cf
