title: The paper's tables, figures and claims
description: >-
  An independent reproduction of "Towards Robust and Scalable Density-based Clustering via Graph Propagation"
  by Zheng, Phibbs and Pham. Rows marked "native" use this library's own search and propagation; the other
  CluProp rows use the paper's stack, which is PyNNDescent or exact search, with leidenalg for Leiden and igraph for
  Louvain and LPA. Rows marked "igraph" use its Leiden.
experiments: [mnist, ablations, pamap2, mnist8m, smalldata, uspec, theory]
