version: 1
title: Kannada digits
credit: Prabhu 2019
metric: cosine # as MNIST
shape: [10000, 784]
download_mb: 1.1
loader: idx
urls:
  - https://raw.githubusercontent.com/vinayprabhu/Kannada_MNIST/f8390ece0c6990551e6f35189ccc42757bb29c43/data/output_tensors/MNIST_format/
files:
  X_kannada_MNIST_test-idx3-ubyte.gz: be3a7f7fd24b3eb62f28ab1e3f9e5a380738e87000f99417c14f94ca89616cf4
  y_kannada_MNIST_test-idx1-ubyte.gz: 2a4fb3eec0877aa3d4ab80d8f59374733af9b2b2966e8be0e50efe715f443a4d
