# Well-known shapes in two or three columns.
version: 1
metric: euclidean
loader: shapes
members:
  aggregation:
    <<: &sipu {credit: "Fränti, Sieranoja 2018; Gagolewski 2022", urls: ["https://raw.githubusercontent.com/gagolews/clustering-data-v1/v1.1.0/sipu/"]}
    title: Aggregation
    shape: [788, 2]
    files:
      aggregation.data.gz: 6093abfe517a37a057d99fc0da8b14c041c34a3ccdfbe5ebcecfae191351583f
      aggregation.labels0.gz: ad7ad7c831d78d247a666d15ee24e539311dbecf6d5e8a9157aa7517a84ea715
  atom:
    <<: &fcps {credit: "Ultsch 2005; Gagolewski 2022", urls: ["https://raw.githubusercontent.com/gagolews/clustering-data-v1/v1.1.0/fcps/"]}
    title: Atom
    shape: [800, 3]
    files:
      atom.data.gz: 1742101c58286363685ae4afe8361aaca113cf431cd52b9194505a57ad5fa72e
      atom.labels0.gz: 986236fe035643f27c56f47e05d4d64843561d548238f31fb07fffa42b8dfe3d
  chainlink:
    <<: *fcps
    title: Chainlink
    shape: [1000, 3]
    files:
      chainlink.data.gz: 73d9a87122d9f869be806b8e2347dda9051aef97be6f3474abbb43e9b55ea4e8
      chainlink.labels0.gz: ef993b65dc0e42a278ad3270ae47f4c8bc5c80b657a331aa95f8c2925a4a5c9f
  compound:
    <<: *sipu
    title: Compound
    shape: [399, 2]
    files:
      compound.data.gz: 1fd0130e15980bfaf507d7f8a5cea9906c7e37ba9dd69bde6604f714668e671f
      compound.labels0.gz: 907cad41fe1483aefc38bab2521a491aa31b3cd9ec16b97357ffb18cfe8ef437
  d31:
    <<: *sipu
    title: D31
    shape: [3100, 2]
    files:
      d31.data.gz: e683ddfda50457c695d319c913f8c008b578097f90475fa9a1f1729aef6a69f8
      d31.labels0.gz: c134593c678bef59bd89f4f48e90148e49b2763a355cca51f7b6231bec95649e
  flame:
    <<: *sipu
    title: Flame
    shape: [240, 2]
    files:
      flame.data.gz: 369fd720d66386493bf195fa1fb3f9d01ef2b2777f296b5c0e53451474d8523f
      flame.labels0.gz: eba38160b3cfb39a343ee2e6d25a762b4e663c2384f14044ea81cacf74bcd440
  hepta:
    <<: *fcps
    title: Hepta
    shape: [212, 3]
    files:
      hepta.data.gz: c203611cd98ba98f303ef310da418079c45ddb34068f075d63bb463726c4db9d
      hepta.labels0.gz: 713b405d033f4970520bbfe61b59f3d22289034a87b34339dee77b941aecc929
  jain:
    <<: *sipu
    title: Jain
    shape: [373, 2]
    files:
      jain.data.gz: 50e3dd285896e24f06e765382dc58966f297be6b5bb9f1c3ac731ea65109bbf4
      jain.labels0.gz: b8560fc938ac8c1861252e76166d428a1487b52a96526ba26bf75a80378f967e
  lsun:
    <<: *fcps
    title: Lsun
    shape: [400, 2]
    files:
      lsun.data.gz: 00d1edb2efcc30e76f7ac339f5858bf8202eb8af6bef9f830386d8f1bedd1186
      lsun.labels0.gz: 3f08b1370b2ebf96b0b7c309985b23060beb4ec5c7d3bd876f6cfb40af993e8e
  pathbased:
    <<: *sipu
    title: Pathbased
    shape: [300, 2]
    files:
      pathbased.data.gz: ed164af40a6de196133c29237320296164005f33cc0414be9960434403ee071f
      pathbased.labels0.gz: b99e634866e0cda30a4512c291dbb9bf60ed5d39cdbd221ee4a3cf57343d21c7
  r15:
    <<: *sipu
    title: R15
    shape: [600, 2]
    files:
      r15.data.gz: 3f58ac2b76f7b74183b753877156b53abe6ac8f52cf9acc51ebcc6f1aa4891c9
      r15.labels0.gz: dd0ded1bc56e74f31c2350af0f688e275e18d9193b71bffa6eb4956508b56256
  s1:
    <<: *sipu
    title: S1
    shape: [5000, 2]
    files:
      s1.data.gz: ecce2f01fcce8f26a6ab0235f8c89c27814c8170303b21368f5abaca4b68a8f4
      s1.labels0.gz: b65ed20dfdb8df2aea5b217dce21a30224240ea528a4b393531a6c32f3107ec1
  spiral:
    <<: *sipu
    title: Spiral
    shape: [312, 2]
    files:
      spiral.data.gz: 36b7d75bcecbad38c42ad91f802daaf3f936dd69896b769bbaaba4dcb00b32be
      spiral.labels0.gz: c3d2335c45cd461a2863290fe19e57ef179b05a89d94c7566cc1bfb24644feee
  target:
    <<: *fcps
    title: Target
    shape: [770, 2]
    files:
      target.data.gz: d466d80ba2c04086c9f7790f11139a99ee2e2f21ac335630ccc5bece54b48b43
      target.labels0.gz: e8ba3f80294673ced893d9f84de12a182e5762b943620170e33defa1ba2d1d86
  tetra:
    <<: *fcps
    title: Tetra
    shape: [400, 3]
    files:
      tetra.data.gz: 685538c724b169bc963b02098289ef6939a00f57d959cde4413957ca110288f2
      tetra.labels0.gz: 3217c1249469e6010e500eb75bc6c684811f515a17d2f52ab664218f6e592edf
  twodiamonds:
    <<: *fcps
    title: TwoDiamonds
    shape: [800, 2]
    files:
      twodiamonds.data.gz: 3a2317c125557d82739546814e06e50bcff0f9e67a3b15fb4f76762ae260ade6
      twodiamonds.labels0.gz: 986236fe035643f27c56f47e05d4d64843561d548238f31fb07fffa42b8dfe3d
  unbalance:
    <<: *sipu
    title: Unbalance
    shape: [6500, 2]
    files:
      unbalance.data.gz: 5a9352d87b411977ccbdf8275dacbfeb7016296cb5ac972aa5dddfa7d6d87f50
      unbalance.labels0.gz: d21e73afcb805549d3c24c042fca220486f6ee60937a2d226a2bd01841169b93
  wingnut:
    <<: *fcps
    title: WingNut
    shape: [1016, 2]
    files:
      wingnut.data.gz: 761c23ceb03fce7476d668f646b35b5de71bd1b447344fbf694b97db94167717
      wingnut.labels0.gz: bcbc9331d7e08ab32aa1a4f9f8d5c11005d688773e73059c36adb926b40947d9
