version: 1
title: Raisins
credit: Cinar, Koklu, Tasdemir 2020
shape: [900, 7]
download_mb: 0.07
loader: raw
options: {kind: table, label_column: Class}
urls:
  - https://raw.githubusercontent.com/hamzabenai/Machine-learning-Dep-Raisin-Dataset/6f19313459389c8fc24c711b14c583e15f290fda/
files:
  raw_data.csv: 29cbbfa0b0caf1daf698dd2e553a54bfaab5919d05f67a54806fe61385cad1ee
