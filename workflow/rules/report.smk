# What sums up the studies.

PAPERS_TABLES = [
    f"<results>/{paper.name}/{item}.csv" for paper in plan.studies for item in paper.items
]


rule scorecard:
    """Every published number and finding, with its verdict."""
    input:
        tables=PAPERS_TABLES,
    output:
        report(
            "<results>/scorecard.csv",
            caption="../captions/job.rst",
            category="Summary",
            labels={"item": "scorecard"},
        ),
    log:
        "<results>/logs/scorecard.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        task=lambda _: jobs.task_of(jobs.summary("scorecard.csv")),
        caption=lambda _: jobs.summary("scorecard.csv").caption,
    script:
        "../scripts/scorecard.py"


rule reproduction_report:
    """One page with every paper's tables and figures, and links to the data sets' own reports."""
    input:
        tables=PAPERS_TABLES,
        analyses=[
            f"<results>/datasets/{dataset.name}/{analysis}/run.json"
            for dataset in plan.datasets
            for analysis in dataset.analyses
        ],
    output:
        report(
            "<results>/report.html",
            caption="../captions/job.rst",
            category="Summary",
            labels={"item": "report"},
        ),
    log:
        "<results>/logs/report.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        task=lambda _: jobs.task_of(jobs.summary("report.html")),
        caption=lambda _: jobs.summary("report.html").caption,
    script:
        "../scripts/reproduction_report.py"
