# Further shapes in two or three columns.
version: 1
metric: euclidean
loader: shapes
members:
  circles:
    <<: &wut {credit: "Gagolewski 2022", urls: ["https://raw.githubusercontent.com/gagolews/clustering-data-v1/v1.1.0/wut/"]}
    shape: [4000, 2]
    files:
      circles.data.gz: 4bff37327e7389bf15b7b6b1829b1cdcb6b159a6b12938dd2daab9a66cc363a7
      circles.labels0.gz: 1f929948463ba10c42b237d1f7a6d75378c8a09451eadb93b66b2f21d5e5f88d
  cross:
    <<: *wut
    shape: [2000, 2]
    files:
      cross.data.gz: 524b849de5d28aff039ef284a4dffe7821e62e070cd3e5f582767acbdf425238
      cross.labels0.gz: d8dee35421d293ab85464ed2b035b34aef305d8aa2dd618a20bb9f8d704b227e
  dense:
    <<: &graves {credit: "Graves, Pedrycz 2010; Gagolewski 2022", urls: ["https://raw.githubusercontent.com/gagolews/clustering-data-v1/v1.1.0/graves/"]}
    shape: [200, 2]
    files:
      dense.data.gz: 03bc72c25f235dc34c4e035b24de3c72698d4d6667c4eef16ea88fad65c43013
      dense.labels0.gz: 7473f6abea602adcbe63c5f9efa54474a5698ed820e19040ba0c93cc2ac7bc8c
  fuzzyx:
    <<: *graves
    shape: [1000, 2]
    files:
      fuzzyx.data.gz: 5403325b6fabef614a7f7ec1e4056b45ed2249bcb63c39987edd50d4dd4e23ab
      fuzzyx.labels0.gz: 71fbfcf34eb2734b3628eb07166a2874fe0209070f46249f9f1eda80067603cc
  graph:
    <<: *wut
    shape: [2500, 2]
    files:
      graph.data.gz: f6fe39da70a1a69ac5ca3073eb54c3aa5955b706c4ff00bf531f651d86e6c0c6
      graph.labels0.gz: a1af22c8a5208416c87444b5757fb18ee6d231d26b19d8ecbd64c8c6504c2210
  isolation:
    <<: *wut
    shape: [9000, 2]
    files:
      isolation.data.gz: 648b8e7e53022770f74eed62f9c7b12ed90bd8908c9d5eabc1ed21e74c237c7e
      isolation.labels0.gz: b9bf1a6cf3a657117127541fcd1c47fc8d967bd6a9460cd162a5107a61595e98
  labirynth:
    <<: *wut
    shape: [3546, 2]
    files:
      labirynth.data.gz: ac5e790adb1e007ffa10ae7f0fe90ed58d44e37798591f46edacb0ece56d5c0b
      labirynth.labels0.gz: 43ba7b19c6cbbdfee409604ae702c60f92c7948ca26c6617c8d56ca3efdadaa4
  line:
    <<: *graves
    shape: [250, 2]
    files:
      line.data.gz: 153893931c4682efb324739ca0bb52636c1e84b81bb83b38ee47e77e9613c7ef
      line.labels0.gz: 158eda53f985e5d070a18d390c4775dc70d61c89f3d2c4386f659c2a115b9135
  mk1:
    <<: *wut
    shape: [300, 2]
    files:
      mk1.data.gz: 68ac847474a47fb4b4e29077d0a7bfe17c18ae07d475e1edfe173952a9ea1154
      mk1.labels0.gz: 5bd213660bb8bcda8e77179d359a75fca3f1fc5150195a1975522408ad583db5
  mk2:
    <<: *wut
    shape: [1000, 2]
    files:
      mk2.data.gz: 056ca5a4963dab17322827ff0dcf9a64cc42bd95fe2815ddbfc6572cdd7bbef6
      mk2.labels0.gz: 11f046efb70c96411343368c524853635973b801e539197fffaf983673905dae
  mk3:
    <<: *wut
    shape: [600, 3]
    files:
      mk3.data.gz: 11c9130c36c0183235035621eabb52ead155bfa3da1ebb1cabacbf499e7ace52
      mk3.labels0.gz: 6c9a3ef2db760edd07e35b49faf2f169cade0b072f5e3e5dd98c5a1251dd5c35
  mk4:
    <<: *wut
    shape: [1500, 3]
    files:
      mk4.data.gz: 472cc601db363056e4a0b3a82e300d0e4ac6e3ac68940a06cb0cd86ad78d1fa5
      mk4.labels0.gz: e90966bad23640768442304c93123bb8d641ae7f91d027ebb0720813c0a43850
  olympic:
    <<: *wut
    shape: [5000, 2]
    files:
      olympic.data.gz: 45750817078eb6c165cb9917b6791f271c063fb84678b95cceb365a99a3c68eb
      olympic.labels0.gz: 684af5a47cc919a0f2b0fd66fe1e3afdc14d49e459a8186b356c40dfc3a268f0
  parabolic:
    <<: *graves
    shape: [1000, 2]
    files:
      parabolic.data.gz: f38ca43bc6ae597ec7a7adfd15e61b2fbf3d503bb1f9cccba7e13ac30ef71a38
      parabolic.labels0.gz: d8ad0e0d7abc51c8cd3d4969762a6d0e1f2c3901f7496ce2fb5eccaa3b9a2156
  ring:
    <<: *graves
    shape: [1000, 2]
    files:
      ring.data.gz: 1dcb86052083a34e812802d3ab223476da9d58d3e866e0ebb7dcbdc2a28e2668
      ring.labels0.gz: 11f046efb70c96411343368c524853635973b801e539197fffaf983673905dae
  ring_noisy:
    <<: *graves
    shape: [1050, 2]
    files:
      ring_noisy.data.gz: 096db243f764099bb211ecfe028ff749c3d57b50e9cb87bca5db5a153aef0695
      ring_noisy.labels0.gz: 34af4a558fd90ad5a89b43732e5f7751eef46c41e76e57aa33fc411b740bac1c
  ring_outliers:
    <<: *graves
    shape: [1030, 2]
    files:
      ring_outliers.data.gz: 59169b863f15e0cad0ec7df9063412ed44e6fbea516075b1b6681e1edb050880
      ring_outliers.labels0.gz: 9fd92a42d2700ce507ddc30d7efa612bacf1b02316b6a419e4c2b5120340eca1
  smile:
    <<: *wut
    shape: [1000, 2]
    files:
      smile.data.gz: c4ef684fe9e2bb6a4191cde3c4385f4934347d37546c5779d3a454dbd693cf29
      smile.labels0.gz: 217c6572808454f91f7df2542026d13ca93167cc6015fccd0692e695d2598bab
  stripes:
    <<: *wut
    shape: [5000, 2]
    files:
      stripes.data.gz: 318a0c7a92c641b9140bc697164377fb16518782d54413ddabade81a047a4ba0
      stripes.labels0.gz: 4796999e9aed88258f658ee38a9bfacfdda69cd6477cdd170c75e4d9f5857ca0
  trajectories:
    <<: *wut
    shape: [10000, 2]
    files:
      trajectories.data.gz: 1c4f45e72064e27c75268ae2f7d1aeeed7516eee8af0f0f1869c3ce6d86eca72
      trajectories.labels0.gz: a594386e63e5f58835ae2548a6410a16e9984900e15673eed2d702e240ef31f4
  trapped_lovers:
    <<: *wut
    shape: [5000, 3]
    files:
      trapped_lovers.data.gz: 77ac4424aed33b3b4f445ae75b777df083c06d54b14677d22f0ef66360e15f61
      trapped_lovers.labels0.gz: 7b9c8504e548f1ba46fe3ba0346027dcc5bf65b4db1a3ca0bca2aa0ddfb818c8
  twosplashes:
    <<: *wut
    shape: [400, 2]
    files:
      twosplashes.data.gz: c027d0bda9062594e5de403277cecff3ff29963e535e7917b0f9958413f0def4
      twosplashes.labels0.gz: b81e7fbefa49858e1988602fa557abd628a9ced489f65b73f0175f1359d63603
  windows:
    <<: *wut
    shape: [2977, 2]
    files:
      windows.data.gz: c18268a2932894ff8b61e7d91b6fef09cb7c15c84158b5286e519f8ed947058c
      windows.labels0.gz: 5b791e538918e127f0f457d9ba6fccf96a81efcb1bf797b861cb445bb5be885c
  x1:
    <<: *wut
    shape: [120, 2]
    files:
      x1.data.gz: fe8bd0a6615db1205d9da7892ac7d18b61cc9dbfdfa58dfe6f2e6a623f44b9e1
      x1.labels0.gz: 90d50c53d3756a94be9bc70940f2048ffab3c60fa9df178be98aedf30a45ce71
  x2:
    <<: *wut
    shape: [120, 2]
    files:
      x2.data.gz: c84b9b7772becacfecc0e0065896747786a69ab3e98729d4651f6fcce7a6f262
      x2.labels0.gz: 90d50c53d3756a94be9bc70940f2048ffab3c60fa9df178be98aedf30a45ce71
  x3:
    <<: *wut
    shape: [185, 2]
    files:
      x3.data.gz: 486eedfe3bbb1570fab5da88fe567c61b263e559abcb5ba7f2ff95115bb37398
      x3.labels0.gz: 2f457b3cf1fd6778ed2a8c6774f577ed1b87105e658692d03a7795a08061e960
  z1:
    <<: *wut
    shape: [192, 2]
    files:
      z1.data.gz: 7d8d5b66368ff5bb7ee6359b09b67d46ef308f1e1bcdf5ecc84a60b0608fe21e
      z1.labels0.gz: c9ae4184f8131893a5031485f62bc96d00b139015b5540f1583986c6546ea964
  z2:
    <<: *wut
    shape: [900, 2]
    files:
      z2.data.gz: 1336f0445e8073515661cfa0eae6229c68667772c1a58c308b1d8f40490db019
      z2.labels0.gz: ca5de35a3026e11c7083169bd984a0469530b3c9276a3802af507e208fb9ba85
  z3:
    <<: *wut
    shape: [1000, 2]
    files:
      z3.data.gz: 2e01bdb31f240208cab03ca89800f6e6d14a0fc511787c49d8a1348a48c687f2
      z3.labels0.gz: ac36cf6ced2889510e1227eb5b3f2e8f18cc558f91c93b8ce81e14b93790d22d
  zigzag:
    <<: *graves
    shape: [250, 2]
    files:
      zigzag.data.gz: 647bab56d19582ccdcff81134d6f586eeaa36e2884180ac900eb00cbd9c27e02
      zigzag.labels0.gz: 7ba7f7856ab3b9121bfc07cc1cc5e9e34220e0b8f0f3ce5bc540266a93d0acb3
  zigzag_noisy:
    <<: *graves
    shape: [300, 2]
    files:
      zigzag_noisy.data.gz: 084e2670cf7236506d85a9612a8f66678bcb5d2e746ea9c13f55534caf99380a
      zigzag_noisy.labels0.gz: b57aa2ec47e9f07819feeca0b234ec0202048984787ab2f4d9caae43ead40ad9
  zigzag_outliers:
    <<: *graves
    shape: [280, 2]
    files:
      zigzag_outliers.data.gz: dde9fece7cb6f97279b2959c73ede4daee6237041cf903b5b5beff2f4d6209f3
      zigzag_outliers.labels0.gz: 50164cf0e203d7bb9055680f11f92f54e0103d71830a2531276aafb48bf6e29e
