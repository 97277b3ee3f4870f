version: 1
title: 10kGNAD (German)
credit: Block 2019; Schabus et al. 2017
shape: [1028, 384]
download_mb: 2.8
url: https://raw.githubusercontent.com/tblock/10kGNAD/da845fe4a16f02a8de10903ffbc636d1c8d21862/test.csv
sha256: 68ba71a01919261f36b362b6a31e7fa34255dde102a5586db23d72eae2e41514
read: {delimiter: ";", quote: "'", header_row: 0}
label_column: 1
text_column: 2
text_model: sentence-transformers/paraphrase-multilingual-MiniLM-L12-v2
metric: cosine
