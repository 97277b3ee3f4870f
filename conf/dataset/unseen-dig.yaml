version: 1
title: Dig-MNIST
credit: Prabhu 2019
metric: cosine # as MNIST
shape: [10240, 784]
download_mb: 1.4
loader: idx
urls:
  - https://raw.githubusercontent.com/vinayprabhu/Kannada_MNIST/f8390ece0c6990551e6f35189ccc42757bb29c43/data/output_tensors/MNIST_format/
files:
  X_dig_MNIST-idx3-ubyte.gz: 80f10e9328072991d61cc2db57a8793ae4ffcf030aa8b73a37dd64787da464ae
  y_dig_MNIST-idx1-ubyte.gz: 270a721d62dee2a1e9459e0192e425c086de49f1f9610fb3d7b9f457e3dd83fe
