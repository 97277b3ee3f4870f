# Shapes with noise, overlap or many clusters.
version: 1
metric: euclidean
loader: shapes
members:
  a1:
    <<: &sipu {credit: "Fränti, Sieranoja 2018; Gagolewski 2022", urls: ["https://raw.githubusercontent.com/gagolews/clustering-data-v1/v1.1.0/sipu/"]}
    title: A1
    shape: [3000, 2]
    files:
      a1.data.gz: 437ddb1be867b3c0abdf4da6d860c37bc042e12e9ce2c5a39b3f1d7c40b4180f
      a1.labels0.gz: c64dc60db9969fa401c4ab233af22e45cd7b04ab6ccb57dc0d732a255e927a75
  a2:
    <<: *sipu
    title: A2
    shape: [5250, 2]
    files:
      a2.data.gz: 81add60af4aeeca5b6531c6d6cf500faad8df1c44f7a73a9a8deec6556b2bf57
      a2.labels0.gz: 32ea4a36b94635b014219c0c9c61a67338bb734d39c71e8a1eddb64418fc4b19
  a3:
    <<: *sipu
    title: A3
    shape: [7500, 2]
    files:
      a3.data.gz: 9b2334ac26054b71edf86601710419791d31c17619864b6ecf0c8635790e826a
      a3.labels0.gz: 935533ecaa60afebc1359faf18cf40dd58f299711d5179da98acbe40dd961fc2
  birch1:
    <<: *sipu
    title: Birch1
    shape: [100000, 2]
    files:
      birch1.data.gz: 95230d302b2ffbe15de77f732af7002b037887c30c19b1539999dedfe3587400
      birch1.labels0.gz: 9360ab90d5d10413a0c8a0d8702fa2c5ddb54c0380e54be0fad67f76b85dffba
  chameleon_t4_8k:
    <<: &other {credit: "Gagolewski 2022", urls: ["https://raw.githubusercontent.com/gagolews/clustering-data-v1/v1.1.0/other/"]}
    title: Chameleon t4.8k
    credit: Karypis et al. 1999; Gagolewski 2022
    shape: [8000, 2]
    files:
      chameleon_t4_8k.data.gz: 310920ca38b24e6ea7dcc8594d7b38d4ac7b900a89bae0e5eb24ccac7fd0e424
      chameleon_t4_8k.labels0.gz: 6991c151fff7431005b611704d7d6bd1b3022108271b4c23452307898bbc8551
  chameleon_t5_8k:
    <<: *other
    title: Chameleon t5.8k
    credit: Karypis et al. 1999; Gagolewski 2022
    shape: [8000, 2]
    files:
      chameleon_t5_8k.data.gz: 007f62c9bb767af92d23c31aeecb0d596f870bbd4bc563496865e25c5f000b84
      chameleon_t5_8k.labels0.gz: b4bc294c14f4c366ec2e17d27632d101055a832d5f744f55193d91e0a1ac0f09
  chameleon_t7_10k:
    <<: *other
    title: Chameleon t7.10k
    credit: Karypis et al. 1999; Gagolewski 2022
    shape: [10000, 2]
    files:
      chameleon_t7_10k.data.gz: d4bf297fec1b039464c4e0d94d032f5d0b5e2a3a76d805cf09a8b2d4a52c95c4
      chameleon_t7_10k.labels0.gz: 26ecb60d3c13863c3b13b5ce0892e9102ee5b994af60ec9d618e68d45ce9c3f2
  chameleon_t8_8k:
    <<: *other
    title: Chameleon t8.8k
    credit: Karypis et al. 1999; Gagolewski 2022
    shape: [8000, 2]
    files:
      chameleon_t8_8k.data.gz: 703f59aad875298706877cf8aa750ef40b171ba63322cbc136431beaa567b6a0
      chameleon_t8_8k.labels0.gz: 3475fdf93ba1bf6b4e12dcbf97203c5da9f71e65c0760cfbf7bc489631f042b2
  engytime:
    <<: &fcps {credit: "Ultsch 2005; Gagolewski 2022", urls: ["https://raw.githubusercontent.com/gagolews/clustering-data-v1/v1.1.0/fcps/"]}
    title: EngyTime
    shape: [4096, 2]
    files:
      engytime.data.gz: d5da3fc00c91c8108193e5662b3a69c74d78ebf28f5ae7cbdb673c42c80439bf
      engytime.labels0.gz: 4e2b79fe9911cb7a749603264065dc9833aaae67dc59428d896311bb58ea33c1
  hdbscan:
    <<: *other
    title: HDBSCAN's example
    credit: McInnes et al. 2017; Gagolewski 2022
    shape: [2309, 2]
    files:
      hdbscan.data.gz: 541e6904a610b6810e7bc125849ac341dbb76d7733d86db2a024e70605364786
      hdbscan.labels0.gz: fbe29cbb0f8ab05f18211492088131592b588bdd8d49c8798a7fc8bd659a45e1
  s2:
    <<: *sipu
    title: S2
    shape: [5000, 2]
    files:
      s2.data.gz: 20afcf41055503f7febbb7258c9a05a7773519110a8ba0eb2d9949276b00d831
      s2.labels0.gz: 5032371cc472da57e1ecc34dfd8d5efb141bf88b6a17b2cbc792bb5eb1ed0b73
  s3:
    <<: *sipu
    title: S3
    shape: [5000, 2]
    files:
      s3.data.gz: 3556eda41055db613b264f24d5ab91138c239254d847d5670f16e98c034d6912
      s3.labels0.gz: 7c6df2d52ed21998628f7be7f351405cbcc45f05b62ad279f5c181bef4997edd
  s4:
    <<: *sipu
    title: S4
    shape: [5000, 2]
    files:
      s4.data.gz: d8fcd3a6a1ea1a914057afa6c68a7d6244dfe8cdfc3500db04f07cf3705a37ce
      s4.labels0.gz: ed579d229988cd0325d3ce1ab8f5c83a38f59695af54d8be53e355369b3e0bad
  square:
    <<: *other
    title: Square
    shape: [1000, 2]
    files:
      square.data.gz: b05a70bdb11a609bd3307301f4075a8f33a5b92eb22bf63ac80c3a596d239e37
      square.labels0.gz: 11f046efb70c96411343368c524853635973b801e539197fffaf983673905dae
  worms_2:
    <<: *sipu
    title: Worms
    shape: [105600, 2]
    files:
      worms_2.data.gz: 730419d15b9b49aedfb313873aca083a919f25bfc8fdd73d7d52c501fd1906e5
      worms_2.labels0.gz: fa100e57c42a43a9e4f2928ea57d5989dc3d32febbdf65305331a98f7740541b
