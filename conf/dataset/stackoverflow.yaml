version: 1
title: Stack Overflow titles
credit: Xu et al. 2017
shape: [20000, 384]
download_mb: 1.1
url: https://raw.githubusercontent.com/jacoxu/STC2/34a28c5a8cf2d6e1db300d32f271f6522db3bde5/dataset/StackOverflow.txt
sha256: 56fdb3932c6a2e35c1943b8a3d3c1cf51901fc1139e51b1587091898ffb22e86
text_column: 1 # a title on each line
labels: https://raw.githubusercontent.com/jacoxu/STC2/34a28c5a8cf2d6e1db300d32f271f6522db3bde5/dataset/StackOverflow_gnd.txt
labels_sha256: ac6b52afbf696611680f8ea944be682bcdf1979b62fde2b5fa2a9dcc6ab8d7d3
metric: cosine
