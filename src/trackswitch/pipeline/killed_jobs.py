"""Noticing a job that a scheduler killed, under the executor cluster-generic.

That executor waits for a marker file, which a killed job never writes. A status command would tie
the profile to one scheduler, so each job touches a file while it lives, and the failure marker is
written for one that has fallen silent. A job in the queue touches nothing: only the scheduler's
list of jobs can tell whether that one still exists.
"""

import getpass
import re
import shlex
import subprocess
from pathlib import Path
from time import monotonic
from typing import Any

_HEARTBEAT_SECONDS = 3
_MISSED_HEARTBEATS = 4
_LISTING_TIMEOUT_SECONDS = 30
_LIST_COMMANDS = {
    "qsub": "qstat -u {user}",
    "bsub": "bjobs -w",
    "sbatch": "squeue --noheader --all --user {user} --format %i",
}
# Jobs sent to another cluster may be missing from the list, until one of them is seen in it.
_OTHER_CLUSTER = r"@|--clusters|sbatch.* -M"


def watch_for_killed_jobs(workflow: Any) -> None:
    """Extend the workflow's executor, if it is cluster-generic without a status command."""
    if workflow.executor_plugin.name != "cluster-generic" or workflow.executor_settings.status_cmd:
        return
    executor = workflow.scheduler._executor
    prefix, check = executor.get_job_exec_prefix, executor.check_active_jobs
    # A node's writes can take latency_wait to be seen here.
    patience = workflow.execution_settings.latency_wait + _MISSED_HEARTBEATS * _HEARTBEAT_SECONDS
    watch = Watch(workflow.executor_settings.submit_cmd, patience)

    def heartbeat(job: Any) -> Path:
        return Path(executor.tmpdir, f"{job.jobid}.{job.attempt}.alive")

    def start_heartbeat(job: Any) -> str:
        touch = f"touch {shlex.quote(str(heartbeat(job)))}"
        loop = f"while kill -0 $$ && {touch}; do sleep {_HEARTBEAT_SECONDS}; done"
        start = f'{{ {loop} </dev/null >/dev/null 2>&1 & }} && trap "kill $!" EXIT'
        return " && ".join(filter(None, [start, prefix(job)]))

    def fail_the_dead(active: list[Any]) -> Any:
        jobs = {heartbeat(one.job): one for one in active}
        for dead in watch.dead({path: one.external_jobid for path, one in jobs.items()}):
            if not Path(jobs[dead].aux["jobfinished"]).exists():
                executor.logger.error(f"Job {jobs[dead].external_jobid} has ended without a word.")
                Path(jobs[dead].aux["jobfailed"]).touch()
        return check(active)

    executor.get_job_exec_prefix, executor.check_active_jobs = start_heartbeat, fail_the_dead


class Watch:
    """Finds the jobs that have given no sign of life for ``patience`` seconds of our own clock."""

    def __init__(self, submit_command: str, patience: float) -> None:
        self._list_command = _LIST_COMMANDS.get(Path(submit_command.split()[0]).name)
        self._patience = patience
        self._lists_our_jobs = not re.search(_OTHER_CLUSTER, submit_command)
        self._last_sign: dict[Path, tuple[int | None, float]] = {}

    def dead(self, jobs: dict[Path, str | None]) -> list[Path]:
        """Take each active job's heartbeat file, with what its submission printed."""
        now, numbers = monotonic(), {path: _job_number(text) for path, text in jobs.items()}
        listed = self._listed() if jobs else None
        self._lists_our_jobs |= bool(listed and listed & {*numbers.values()})
        for path, number in numbers.items():
            beat = path.stat().st_mtime_ns if path.exists() else None
            if listed is not None and self._lists_our_jobs and number:
                may_live = number in listed  # Queued, running or suspended.
            else:
                may_live = beat is None
            if may_live or path not in self._last_sign or beat != self._last_sign[path][0]:
                self._last_sign[path] = beat, now
        return [path for path in jobs if now - self._last_sign[path][1] > self._patience]

    def _listed(self) -> set[str] | None:
        """Return the numbers of the scheduler's unfinished jobs, or None if it does not say."""
        if not self._list_command:
            return None
        try:
            command = [word.format(user=getpass.getuser()) for word in self._list_command.split()]
            text = subprocess.check_output(
                command, stderr=subprocess.DEVNULL, text=True, timeout=_LISTING_TIMEOUT_SECONDS
            )
        except (OSError, KeyError, subprocess.SubprocessError):
            return None
        return set(re.findall(r"^\s*(\d+)", text, re.MULTILINE))


def _job_number(printed: str | None) -> str | None:
    """Read "12.server", "Job <12> is submitted" or "Submitted batch job 12"."""
    return found[0] if (found := re.search(r"\d+", printed or "")) else None
