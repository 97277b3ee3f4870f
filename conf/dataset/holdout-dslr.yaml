version: 1
title: Office photos (DSLR)
credit: Saenko et al. 2010; Gong et al. 2014; features by Gautheron
shape: [157, 4096]
download_mb: 2.57
loader: raw
options: {kind: wide, array: fts, label_column: labels}
urls:
  - https://raw.githubusercontent.com/LeoGautheron/OfficeCaltechDomainAdaptation/0bcf68398284dbef34b04b70e5b897815b11147b/features/CaffeNet4096/
files:
  dslr.mat: 2c7472bd590cad4318d77b643d6cd48c923c63df0eb9e74e5db25061677978fc
