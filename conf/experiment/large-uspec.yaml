defaults: [uspec]
prefix: large-

runs:
  dane-pamap2: &sports {datasets: [daily-sports]}
  leiden-pamap2: *sports
  native-pamap2: *sports
  dane-mnist8m: &pynndescent
    datasets: &digits [deformed-digits-8m, deformed-digits]
    left_out: {deformed-digits-8m: "ran on a tenth: PyNNDescent needs over 50 GB for all rows"}
  leiden-mnist8m: *pynndescent
  native-mnist8m: {datasets: *digits}

tables:
  USPEC-small: null
  USPEC-large:
    title: CluProp with DANE and Leiden against U-SPEC and U-SENC on the stand-ins
    note: >-
      The metric is L2, but for CluProp's cosine on the digits. Leiden and DANE have k = 10 and 20 on the body
      sensors, and 30 and 80 on the digits.
    datasets: [daily-sports, deformed-digits-8m, deformed-digits]
