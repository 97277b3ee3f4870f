defaults: [deformed-digits]
title: Deformed digits, all 8.1 million
note: A stand-in for MNIST8M at its full size, with 135 variants of each of 60,000 digits.
memory_gb: 22
shape: [8100000, 784]
options: {digits: 60000}
