title: The paper's large experiments, on stand-ins
description: >-
  The rules and methods of the PAMAP2 and MNIST8M tables, with one seed, on data of the same kind and size. Daily and
  Sports Activities stands in for PAMAP2, and 8.1 million deformed digits for MNIST8M. A method that would need more
  than 22 GB or an hour on those digits runs only on a tenth of them. No score here settles a claim of the paper.
experiments: [large-pamap2, large-mnist8m, large-uspec]

settings:
  seeds: 1
  limits: {minutes: 60, job_minutes: 240}
