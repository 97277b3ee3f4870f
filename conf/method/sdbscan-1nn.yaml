defaults: [sdbscan]
label: sDBSCAN-1NN
fixed: {assign_noise: true}
