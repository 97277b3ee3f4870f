version: 1
title: MNIST8M
credit: Loosli, Canu, Bottou 2007
metric: cosine
memory_gb: 110
minutes: 360 # leidenalg needs over two hours at k = 50
shape: [8100000, 784]
download_mb: 2350
loader: libsvm
options: {columns: 784}
urls:
  - https://www.csie.ntu.edu.tw/~cjlin/libsvmtools/datasets/multiclass/
files:
  mnist8m.xz: null # none is published: the first download's is recorded
