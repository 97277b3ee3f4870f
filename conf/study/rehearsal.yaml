# @package _global_
study:
  title: The large experiments, rehearsed on stand-ins
  description: >-
    The rules and method configs of the PAMAP2 and MNIST8M tables, run with one seed on smaller data of the same kind.
    They show that these run and what they cost. No score here enters the paper's tables or verdicts.
  experiments: [rehearsal-mnist8m, rehearsal-pamap2]

seeds: 1
shard_rows: 200000 # a tenth of the rows, in as many shards as MNIST8M
