version: 1
title: Dry beans
credit: Koklu, Ozkan 2020
shape: [13611, 16]
download_mb: 3.8
url: https://raw.githubusercontent.com/alessandrocarneiro/feijoes/a9317b84c1d5ffa4bdf1276535d30d265488707d/Dry_Bean_Dataset.csv
sha256: 302b59007cf387877679a7e379d1d9d29bd652c940e6686b6a9ff50f1368040f
label_column: Class
scale: minmax
metric: euclidean
