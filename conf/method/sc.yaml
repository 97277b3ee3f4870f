# Without gamma, the kernel's width is the median distance.
label: Spectral
module: baselines.spectral
grid: {}
grids:
  - datasets: [optdigits, multifeature, letters, usps, pendigits, soybean, semeion, dermatology]
    metrics: [cosine]
    grid: {gamma: 1.0}
