version: 1
title: Frog calls
credit: Colonna et al. 2017
shape: [7195, 22]
download_mb: 3.0
url: https://raw.githubusercontent.com/rafg92/ALW/a2a5bd61299ddd82479ecc1c76a3a706ebdf60d4/Frogs_MFCCs.csv
sha256: 96fd719a482371e201e04a288c70f25becf8bee5313e9229f87e2038adb1705d
label_column: Species
metric: euclidean
