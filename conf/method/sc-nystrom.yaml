defaults: [kkm]
label: Spectral (Nyström)
module: baselines.nystrom_spectral
