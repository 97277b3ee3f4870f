version: 1
title: Chameleon t5.8k
credit: Karypis et al. 1999; Gagolewski 2022
metric: euclidean
shape: [8000, 2]
loader: shapes
urls:
  - https://raw.githubusercontent.com/gagolews/clustering-data-v1/v1.1.0/other/
files:
  chameleon_t5_8k.data.gz: 007f62c9bb767af92d23c31aeecb0d596f870bbd4bc563496865e25c5f000b84
  chameleon_t5_8k.labels0.gz: b4bc294c14f4c366ec2e17d27632d101055a832d5f744f55193d91e0a1ac0f09
