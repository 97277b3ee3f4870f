label: DCN
module: baselines.dcn
grid: {pretrain_epochs: 50, epochs: 50}
cheap: {pretrain_epochs: 5, epochs: 3}
priority: 9  # the longest job by far
