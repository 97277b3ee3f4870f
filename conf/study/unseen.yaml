title: The defaults on unseen data
description: >-
  CluProp's defaults against those of other libraries, on data sets that had no part in their development.
experiments: [unseen]
