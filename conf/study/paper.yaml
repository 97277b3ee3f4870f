title: Reproducing "Towards Robust and Scalable Density-based Clustering via Graph Propagation"
description: >-
  An independent reproduction of the paper by Zheng, Phibbs and Pham. AMI, NMI, ARI and CC measure how well clusters
  agree with the true classes, in percent; a point is one percent. Rows marked "native" use this library's own search and propagation; the other
  CluProp rows use the paper's stack, which is PyNNDescent or exact search, with leidenalg for Leiden and igraph for
  Louvain and LPA. Rows marked "igraph" use its Leiden.
experiments: [mnist, ablations, pamap2, mnist8m, smalldata, uspec, theory]
