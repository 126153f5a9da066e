from pathlib import Path

from trackswitch.pipeline.job import running

snakemake = globals()["snakemake"]
with running(snakemake) as task:
    from trackswitch.pipeline.dataset_files import analyze_batch

    analyze_batch(task, snakemake.input, Path(snakemake.output[0]))
