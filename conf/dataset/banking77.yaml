version: 1
title: BANKING77
credit: Casanueva et al. 2020, CC BY 4.0
shape: [10003, 384]
download_mb: 0.8
url: https://raw.githubusercontent.com/PolyAI-LDN/task-specific-datasets/57ec275d8078af65b7731c2a98be812d844a6d6b/banking_data/train.csv
sha256: b06e26ac675513959a63135f11b94ea7786ed02da65db93a5650d8838cbc664b
text_column: text
label_column: category
metric: cosine
