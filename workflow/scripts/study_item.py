from pathlib import Path

from trackswitch.pipeline.job import running

snakemake = globals()["snakemake"]
with running(snakemake) as task:
    from trackswitch.pipeline.study_items import make_item

    make_item(task, Path(snakemake.output.tidy))
