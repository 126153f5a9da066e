# Slurm. Needs the package's "cluster" extra. If your site wants an account or a partition, add
#   --default-resources slurm_account=NAME slurm_partition=NAME
executor: slurm
jobs: 100
# The most cores that one submission asks for; grouped jobs beyond that run in turn.
cores: 2
group-components:
  items: 10
# Each retry asks for twice the memory and time.
retries: 2
keep-going: true
scheduler: greedy
latency-wait: 60
# Nodes share the project folder and the installed package, but no cache in a home folder.
shared-fs-usage: [persistence, input-output, software-deployment, sources, storage-local-copies]
