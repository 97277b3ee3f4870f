"""What a study leaves under results/<study>/. All that follows `collect` reads nothing but its rows."""


rule collect:
    """The rows of one table or figure, with the labels and the layout if it needs them."""
    input:
        unpack(collected_files),
    output:
        directory("results/{study}/runs/{name}"),
    log:
        "results/logs/{study}/runs/{name}.log",
    params:
        job=lambda wildcards: PLAN.output(wildcards.name).collection(),
        code=lambda wildcards: script_hash("collect"),
    wildcard_constraints:
        name=one_of(PLAN.outputs),
    priority: FIRST
    threads: 1
    resources:
        **small_job(),
    conda:
        ENVIRONMENT
    script:
        "../scripts/collect.py"


rule table:
    """Our figures beside the paper's."""
    input:
        runs=runs_of,
    output:
        report("results/{study}/tables/{name}.csv", caption="../report/table.rst", category="Tables"),
        "results/{study}/tables/{name}.md",
        "results/{study}/tables/{name}.tex",
    log:
        "results/logs/{study}/tables/{name}.log",
    params:
        job=lambda wildcards: drawing_params(PLAN, "tables", wildcards.name),
        code=lambda wildcards: script_hash("table"),
    wildcard_constraints:
        name=names_of("tables"),
    priority: FIRST
    threads: 1
    resources:
        **small_job(),
    conda:
        ENVIRONMENT
    script:
        "../scripts/table.py"


rule figure:
    """A figure, as an image and for print."""
    input:
        runs=runs_of,
        tables=tables_read_by,
    output:
        report("results/{study}/figures/{name}.png", caption="../report/figure.rst", category="Figures"),
        "results/{study}/figures/{name}.pdf",
    log:
        "results/logs/{study}/figures/{name}.log",
    params:
        job=lambda wildcards: drawing_params(PLAN, "figures", wildcards.name),
        code=lambda wildcards: script_hash("figure", renderer_of(wildcards)),
    wildcard_constraints:
        name=names_of("figures"),
    priority: FIRST
    threads: 1
    resources:
        **small_job(),
    conda:
        ENVIRONMENT
    script:
        "../scripts/figure.py"


rule cell:
    """One method on one data set of a table, beside the reference."""
    input:
        unpack(files_of_cell),
    output:
        words="results/{study}/cells/{name}/{dataset}/{method}.txt",
        rows="results/{study}/cells/{name}/{dataset}/{method}.tsv",
    log:
        "results/logs/{study}/cells/{name}/{dataset}/{method}.log",
    params:
        job=lambda wildcards: cell_of(wildcards)[1],
        code=lambda wildcards: script_hash("cell"),
    wildcard_constraints:
        name="[^/]+",
    threads: 1
    resources:
        **small_job(),
    conda:
        ENVIRONMENT
    script:
        "../scripts/cell.py"


rule clusters:
    """Each method's clusters of a compared data set."""
    input:
        data="data/prepared/{dataset}",
        runs=lambda wildcards: [f"{PLAN.folder}/runs/{picture_of(wildcards)}"],
    output:
        "results/{study}/clusters/{dataset}.csv",
    log:
        "results/logs/{study}/clusters/{dataset}.log",
    params:
        job=lambda wildcards: drawing_params(PLAN, "figures", picture_of(wildcards)),
        code=lambda wildcards: script_hash("clusters"),
    threads: 1
    resources:
        **small_job(),
    conda:
        ENVIRONMENT
    script:
        "../scripts/clusters.py"


rule report_page:
    """A verdict on each claim, where the results came from, and all of it on one self-contained page."""
    input:
        drawn=checked(lambda wildcards: PLAN.drawn()),
        runs=lambda wildcards: [folder for name in PLAN.outputs for folder in PLAN.runs(name)],
    output:
        report("results/{study}/report.html", caption="../report/page.rst", category="Claims"),
        [report("results/{study}/claims.csv", caption="../report/claims.rst", category="Claims")] if PLAN.claims else [],
        ["results/{study}/claims.md"] if PLAN.claims else [],
        "results/{study}/provenance.json",
        words="results/{study}/verdicts.txt",
    log:
        "results/logs/{study}/report.log",
    params:
        job=lambda wildcards: summary_params(PLAN),
        code=lambda wildcards: script_hash("report_page"),
    threads: 1
    resources:
        **small_job(),
    conda:
        ENVIRONMENT
    script:
        "../scripts/report_page.py"
