version: 1
title: Dermatology
credit: Ilter, Guvenir
note: Missing ages are replaced by the mean.
metric: cosine
scale: minmax
shape: [366, 34]
loader: delimited
options: {label: last}
urls:
  - https://archive.ics.uci.edu/ml/machine-learning-databases/dermatology/
files:
  dermatology.data: 455eba77f72cd087ce54a5a266c514c5f34e85000c8689ad09e796d68ad45742
