# The same comparison on a folder of your own: see conf/dataset/vectors.yaml.
defaults: [families]
datasets: [vectors]

tables:
  families: null
  vectors:
    title: CluProp's defaults on a folder of vectors
    layout: wide
    means: {Mean: [vectors]}
    measures: [ami, labelled_ami, labelled, clusters, seconds]
    methods: {cluprop: {}, leiden-plain: {}, scanpy-leiden: {}, hdbscan: {run: hdbscan-default}}
