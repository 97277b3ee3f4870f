defaults: [mnist]
title: Deformed digits, a tenth
credit: LeCun, Cortes; deformed by the recipe of Loosli, Canu, Bottou 2007
note: A stand-in for MNIST8M at a tenth of its size, with 135 variants of each of 6,000 digits.
memory_gb: 10
shape: [810000, 784]
loader: deformed
folder: mnist
options: {digits: 6000, strength: 0.5}
