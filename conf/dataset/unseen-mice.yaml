version: 1
title: Mice proteins
credit: Higuera et al. 2015
shape: [1080, 77]
download_mb: 1.0
url: https://raw.githubusercontent.com/GraemeCrawley/GeneticFeatureSelection/6eed782218744b0372d76b9a109331d648757249/Data_Cortex_Nuclear.csv
sha256: 1b2add8a3723390ce37782abe305d764378725803a37c8f34d228ac22e43c604
columns: 2-78 # those that end in _N
label_column: class
missing: mean
scale: minmax
metric: euclidean
