version: 1
credit: collected by Barton
url: https://raw.githubusercontent.com/deric/clustering-benchmark/fc7aba73c873b0e017dd3a6d7113b1cb2ede118a/src/main/resources/datasets/artificial/*.arff
folder: unseen-shapes
label_column: -1
read: {na_values: [noise]} # clustered, but not scored
metric: euclidean
members:
  2d-10c: {shape: [2990, 2], sha256: ae9b7bab1f240770864deac86f575dbe60e6c53882791e5573b4cf6c5a99ce81}
  2d-20c-no0: {shape: [1517, 2], sha256: 7d347ba7f58b33f53923cb301bf24ce50fb2f7bf85acfad799f5081b0e0f7489}
  2d-3c-no123: {shape: [715, 2], sha256: b964e1e014e6533aff24b6d897cc36f44d4fb271bad57778b104de91bfb37b83}
  2d-4c-no4: {shape: [863, 2], sha256: b08918a648076d84a574db2c7957993d03eb2b8b5ba7a502a02a820dab4f083b}
  2d-4c-no9: {shape: [876, 2], sha256: 0ac75cf62d4325ed471f271296041d90fb2c78cacdc3f0cf39c80a35fceb63a2}
  2d-4c: {shape: [1261, 2], sha256: 74ddf945e785d40e611714595f215101785e4dc22ef53e70373b5fe8960823ad}
  2dnormals: {shape: [1000, 2], sha256: 0310bb3abc431d6bc4398cf5792e0e977a5594419466e6e619fafb66e76641f5}
  3MC: {shape: [400, 2], sha256: e918ac26686c703f24d1be5fa95f0ad6638f390fdb2e5960b1635cd9e870ea41}
  banana: {shape: [4811, 2], sha256: 765093279ea624d20c9cfa9c79a395aa90bda44eef8c60a7549764af803a58dc}
  cassini: {shape: [1000, 2], sha256: b2e1e4adecfd1330502fd034cb99b0fd950b904ec5898480cd934d660b7e6b14}
  complex8: {shape: [2551, 2], sha256: 96e268a0da78859890f134dcf276f6f9328ceb3f57b5bee273f82710558486b5}
  complex9: {shape: [3031, 2], sha256: 5f4ac9bd4be5cebbd94baf51488a1d7ffef40acfee31982f3dc33e70b8fafcee}
  cure-t0-2000n-2D: {shape: [2000, 2], sha256: 91a7b699c11b98e8a4f51aa9dacc0edee5e899df1bedbd079ea3b49e7686f60d}
  cure-t1-2000n-2D: {shape: [2000, 2], sha256: 9ece9653efbb1de37e5875ec1b6de2d6e14703935b190616cd5c770707d056e0}
  cure-t2-4k: {shape: [4200, 2], sha256: 1ace69d4710e0a5f7edee7573683acd74f2be4b56c2633c5ddce817e4ded2856}
  dense-disk-3000: {shape: [3000, 2], sha256: fcc4a5f0a8a083d7a3048871c38afeb5d18f5713f7d2bdc270349a33e71d51e9}
  dense-disk-5000: {shape: [5000, 2], sha256: ce1d01b054a52927a966e54f9e104e257917463eee668f0bd7246a14e3ee6251}
  disk-1000n: {shape: [1000, 2], sha256: f6f22d434feeb27642279210dcdddbb5ff99c80ba816b02da11c32390a542162}
  disk-3000n: {shape: [3000, 2], sha256: 6739e6dbfd060592fde7268e8cf2fc42f01bc96494c8ef946b620f139ece5a39}
  disk-4000n: {shape: [4000, 2], sha256: ea0e69879e8f163672acbc03d3e72445971479112f7e7faf6ada505c605d5a4e}
  disk-4500n: {shape: [4500, 2], sha256: 6315ae6ab15e7ff23ede723a18164abc4413c80e0c1963be32e566792c25531d}
  disk-4600n: {shape: [4600, 2], sha256: 28f33f09c7f93670df945758981e8fd8624e6b8fd023a3c09a60525f93b59af6}
  disk-5000n: {shape: [5000, 2], sha256: 23c09b29e36543843200edacd7c3052dcada395d35109470aa64a930c30d0e5f}
  disk-6000n: {shape: [6000, 2], sha256: 26dd6288ce3af90ae3b1eb028f7e8ffb445369c0f25784b1f02a1064f9309293}
  donutcurves: {shape: [1000, 2], sha256: f91d8761e0790548a8113055364885f3f7df8ab0496a6155f047462578f5bec4}
  dpc: {shape: [1000, 2], sha256: db40285daf9fb7fc1f2b8de04827e6099a9eab624cbc305c47517df8722e845a}
  elliptical_10_2: {shape: [500, 2], sha256: e9f4a11612e16afc86b81984e5e55dfbaf036b43ab1ef705f2a456d97dd40e41}
  fourty: {shape: [1000, 2], sha256: 1c3586414319debeeb20b8318688462d0b8e317852dbbb096bf9c15c0dc2f9b8}
  hypercube: {shape: [800, 3], sha256: 5cb2aaec61b301403f35a437c93f641ab755faab152673d09636d8068b88e110}
  insect: {shape: [30, 3], sha256: 3604e5ce7e20efd5ead05619d4b17b496cc9d72c7cc6f522c1717f3feb97e10e}
  longsquare: {shape: [900, 2], sha256: 08eff91d9759907419cf378d2bde09517446f8bae60e93eb492d44f11567bc09}
  rings: {shape: [1000, 2], sha256: 233f80cc06885d81e9bac1ee4357465e55df1b836f214f0d6a9b8d71e00ef162}
  simplex: {shape: [500, 3], sha256: 0d251e7154b617c385e202ee06b4d54b71f28e883a119a60bd8241ba80e9d4fc}
  smile1: {shape: [1000, 2], sha256: 727b1b5ff732ea413deb134889f1d3dcd12afe692becddd00da79b150594ee01}
  smile2: {shape: [1000, 2], sha256: 9b537717d24940de9decf7ac82cb0954a5138337cd267efcff8de12d67abee52}
  smile3: {shape: [1000, 2], sha256: 05eec1e6abd5ccffed7bb8174a516cc55657681e07cb9456e519875dbd781808}
  spiral: {shape: [1000, 2], sha256: ddef722bb9a7a5835ec86e147103c0f03e3c2003fda16b412d9067e04feae9bb}
  square1: {shape: [1000, 2], sha256: b2db51406afac21cc1350e15b7c4ffe05b88118334138038676e2eebd16f636b}
  square2: {shape: [1000, 2], sha256: e0dd9bd853a16e63198d26f3ef3ebf05e5d7cb8c33b43d6277c2454570098305}
  square3: {shape: [1000, 2], sha256: 4caf0f867230541e80c28d0a023d9db954d072714f5fc42f88194f43a241f3ca}
  square4: {shape: [1000, 2], sha256: 9c1cc354c84899c9672fa1237e256cbf37540b959b455f19e4db9f3302babccb}
  square5: {shape: [1000, 2], sha256: bb119f7ab517af07aa7e04ed974f07c5ae4ac57aa683679190451d30866b4408}
  threenorm: {shape: [1000, 2], sha256: e53e7cda58edf4b964dcea9f4bff54cac3176544eca8493deaedd3b592e74a50}
  twenty: {shape: [1000, 2], sha256: d510297a7dcf1814b4e23a0565a1bc131b4d176d2df309d88fad5309db09acb9}
  xor: {shape: [1000, 3], sha256: 76fd3f4cf890f529944a6d1f26b275a9e471e73a4e3bdc095d215409062e8a08}
