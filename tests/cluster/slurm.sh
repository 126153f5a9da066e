#!/usr/bin/env bash
# Run the workflow on a real Slurm, and compare its tables with those of a local run.
#
#   sudo tests/cluster/slurm.sh [--short]
#
# First a project whose names are shell code, through both cluster profiles, with one job killed as
# it runs and one as it waits. Then, unless --short, config/quick.yaml through the Slurm profile.
#
# Needs root and Debian 12. Slurm's packages are unpacked, not installed, and laid over /usr in network
# and mount namespaces of the test's own: Slurm sees only loopback, and the machine stays as it was.
set -euo pipefail
if [ -z "${SLURM_TEST_FOLDER:-}" ]; then
  work=$(mktemp -d)
  chmod 755 "$work"
  mkdir -p "$work"/{debs/partial,unpacked/usr,unpacked/etc/slurm,slurm,state,spool,home}
  apt-get update -qq
  apt-get install -y -qq --reinstall --download-only --no-install-recommends \
    -o Dir::Cache::archives="$work/debs" slurmctld slurmd slurm-client munge iproute2 >/dev/null
  for package in "$work"/debs/*.deb; do dpkg --extract "$package" "$work/unpacked"; done
  for program in slurmctld slurmd slurmstepd; do
    ln -s "$program-wlm" "$work/unpacked/usr/sbin/$program"
  done
  SLURM_TEST_FOLDER=$work exec unshare --net --mount "$0" "$@"
fi
work=$SLURM_TEST_FOLDER
for folder in usr etc; do
  mount -t overlay overlay -o "lowerdir=$work/unpacked/$folder:/$folder" "/$folder"
done

root=$(cd "$(dirname "$0")/../.." && pwd)
PATH=$root/.venv/bin:$PATH:$work/unpacked/bin
# Each run calibrates for itself, in its own folder, with nothing in its home folder.
unset TRACKSWITCH_CACHE JAX_COMPILATION_CACHE_DIR

stop() {
  [ ! -s "$work/slurmctld.pid" ] || scancel --user root || true
  for daemon in slurmd slurmctld munged; do
    [ ! -s "$work/$daemon.pid" ] || kill "$(cat "$work/$daemon.pid")" || true
  done
  echo "Logs and results are in $work"
}
trap stop EXIT

ip link set lo up
ip address add 127.0.0.2/8 dev lo # With a single address, Slurm resolves no name.

host=$(hostname -s)
cat >"$work/slurm/slurm.conf" <<CONF
ClusterName=loopback
SlurmctldHost=$host(127.0.0.1)
SlurmUser=root
AuthInfo=socket=$work/munge.socket
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
StateSaveLocation=$work/state
SlurmdSpoolDir=$work/spool
SlurmctldPidFile=$work/slurmctld.pid
SlurmdPidFile=$work/slurmd.pid
SlurmctldLogFile=$work/slurmctld.log
SlurmdLogFile=$work/slurmd.log
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
SelectType=select/cons_tres
SelectTypeParameters=CR_Core_Memory
SlurmdParameters=config_overrides
MinJobAge=600
NodeName=$host NodeAddr=127.0.0.1 CPUs=2 RealMemory=16000
PartitionName=all Nodes=ALL Default=YES State=UP
CONF
echo CgroupPlugin=cgroup/v1 >"$work/slurm/cgroup.conf"
mount --bind "$work/slurm" /etc/slurm # The job-step plugin drops SLURM_CONF.

mungekey --create --keyfile "$work/munge.key"
munged --force --key-file "$work/munge.key" --socket "$work/munge.socket" \
  --pid-file "$work/munged.pid" --log-file "$work/munged.log" --seed-file "$work/munged.seed"
slurmctld -c
slurmd
for _ in $(seq 60); do
  [ "$(sinfo --noheader --format %t)" != idle ] || break
  sleep 1
done

# run FOLDER PROFILE [OPTIONS]
run() {
  local options=(--seconds-between-status-checks 2 --latency-wait 5)
  case $2 in
    workstation) options=(--cores 2) ;;
    # Without accounting, Slurm can only be asked through squeue.
    slurm) options+=(--slurm-status-command squeue --slurm-no-account
      --slurm-init-seconds-before-status-checks 2) ;;
    cluster-generic) options+=(--cluster-generic-cancel-cmd scancel --cluster-generic-submit-cmd
      'sbatch --parsable -c {threads} --mem {resources.mem_mb} -t {resources.runtime}') ;;
  esac
  mkdir -p "$1"
  (cd "$1" && HOME=$work/home timeout 3600 trackswitch run --profile "$2" "${options[@]}" "${@:3}") \
    >"$1.log" 2>&1
}

tables() {
  (cd "$1/results" && find . -name '*.csv' ! -name '*timing*' -exec sha256sum {} + | sort -k 2)
}

# compare FOLDER LOCAL_FOLDER
compare() {
  diff <(tables "$2") <(tables "$1")
  echo "$(basename "$1"): all $(tables "$1" | wc -l) tables equal the local run's, after $SECONDS s"
}

# Once an analysis is under way in FOLDER, kill a job that waits and one that runs.
kill_two_jobs() {
  timeout 600 bash -c 'until grep -qrs Analysing "$0/results/logs"; do sleep 0.1; done' "$1"
  for state in PENDING RUNNING; do
    scancel --signal KILL "$(squeue --noheader --states $state --format %i | head -n 1)"
  done
}

killed() {
  squeue --noheader --states CANCELLED,FAILED | wc -l
}

for profile in workstation slurm cluster-generic; do
  project="$work/Jo's project, $profile"
  python "$root/tests/cluster/awkward_project.py" "$project"
  if [ $profile = workstation ]; then
    run "$project" $profile
    reference=$project
    continue
  fi
  before=$(killed)
  kill_two_jobs "$project" &
  run "$project" $profile
  wait $!
  [ $(($(killed) - before)) = 2 ]
  [ -z "$(find "$work" -name 'MARK*')" ]
  python "$root/tests/cluster/awkward_project.py" "$project" --check
  compare "$project" "$reference"
done

if [ "${1:-}" != --short ]; then
  for profile in workstation slurm; do
    run "$work/quick, $profile" $profile --configfile "$root/config/quick.yaml"
  done
  compare "$work/quick, slurm" "$work/quick, workstation"
fi
echo "Passed, with $(grep -c _slurm_rpc_submit_batch_job "$work/slurmctld.log") Slurm jobs"
