version: 1
title: CLINC150
credit: Larson et al. 2019, CC BY 3.0
shape: [4500, 384]
download_mb: 2.5
url: https://raw.githubusercontent.com/clinc/oos-eval/828f8093932c8fe6ca7936c3d2e52903b1c523de/data/data_full.json
sha256: 36923c3705a59e08fe9c3883d8bc2dd966ef93e22cb78ac41171782a698d56e0
read: {array: test} # pairs of a request and its class
text_column: 1
label_column: 2
metric: cosine
