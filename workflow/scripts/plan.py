print(snakemake.params.text)
