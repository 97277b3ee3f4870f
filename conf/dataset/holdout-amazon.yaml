version: 1
title: Office photos (Amazon)
credit: Saenko et al. 2010; Gong et al. 2014; features by Gautheron
shape: [958, 1024]
download_mb: 3.93
loader: raw
options: {kind: wide, array: fts, label_column: labels}
urls:
  - https://raw.githubusercontent.com/LeoGautheron/OfficeCaltechDomainAdaptation/0bcf68398284dbef34b04b70e5b897815b11147b/features/GoogleNet1024/
files:
  amazon.mat: bae9ee6e8f7ca305120dd970f2c90471f4ef8dda4cb2ad2404c38bb26cb56ba9
