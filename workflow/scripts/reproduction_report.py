from pathlib import Path

from trackswitch.pipeline.job import running

snakemake = globals()["snakemake"]
with running(snakemake) as task:
    from trackswitch.studies.report import write_reproduction_report

    write_reproduction_report(task, Path(snakemake.output[0]))
