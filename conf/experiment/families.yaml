# The defaults on every family of data that they were developed on, beside the peers that are quick to run.
datasets: ${joined:${shared.texts},${shared.cells},${shared.images},${shared.ten_sets},[shapes,hard-shapes,more-shapes]}

runs: {cluprop: {}, leiden-plain: {}, scanpy-leiden: {}, hdbscan-default: {}}

tables:
  families:
    title: CluProp's defaults by family of data sets
    note: The defaults were developed on these data sets, so they are no test of it on new data.
    layout: wide
    means:
      Mean of the texts: ${shared.texts}
      Mean of the cells: ${shared.cells}
      Mean of the images: ${shared.images}
      Mean of the ten sets: ${shared.ten_sets}
      Mean of the shapes: [shapes]
      Mean of the hard shapes: [hard-shapes]
      Mean of more shapes: [more-shapes]
    measures: [ami]
    methods: {cluprop: {}, leiden-plain: {}, scanpy-leiden: {}, hdbscan: {run: hdbscan-default}}
