defaults: [dane]
label: Mutual kNN
grid: {propagation: mutual}
