version: 1
title: MasakhaNEWS (English)
credit: Adelani et al. 2023
shape: [472, 384]
download_mb: 1.5
url: https://raw.githubusercontent.com/masakhane-io/masakhane-news/819be052e79e0a600e0ed4a7356594681cb5c4f3/data/eng/dev.tsv
sha256: 0b524e10acf3e6b1ac8d112dda399386d81a8dd084cd361162654be2e23d4b0f
label_column: category
text_column: text
metric: cosine
