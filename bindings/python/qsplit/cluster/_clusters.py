"""The clusters that the command starts by itself. Each worker is one process on one core."""

import logging
import subprocess

import dask.config
from distributed import LocalCluster
from distributed.deploy.cluster import Cluster

LOOPBACK = "127.0.0.1"
SLURM_MEGABYTES = 2000
# Dask serves HTTP even without its dashboard.
NO_DASHBOARD = {"dashboard": False, "dashboard_address": f"{LOOPBACK}:0"}
NO_WORKER_DASHBOARD = ["--no-dashboard", "--dashboard-address", f"{LOOPBACK}:0"]
# Only the dashboard would show what these sample, and here they take the workers' cores.
NO_SAMPLING = {"distributed.worker.profile.enabled": False, "distributed.admin.tick.interval": "1s"}


def local(workers: int, megabytes: int | None) -> Cluster:
    with dask.config.set(NO_SAMPLING):
        return LocalCluster(
            n_workers=workers,
            threads_per_worker=1,
            memory_limit=megabytes << 20 if megabytes else "auto",
            host=LOOPBACK,
            scheduler_port=0,
            scheduler_kwargs=NO_DASHBOARD,
            silence_logs=logging.CRITICAL,
        )


def slurm(workers: int, megabytes: int | None) -> Cluster:
    """The queue, the account, the time and the network are those of Dask's `jobqueue.slurm`."""
    from dask_jobqueue.slurm import SLURMCluster

    configured = dask.config.get("jobqueue.slurm")
    memory = f"{megabytes}MiB" if megabytes else configured["memory"] or f"{SLURM_MEGABYTES}MiB"
    cluster = SLURMCluster(
        cores=1,
        processes=1,
        memory=memory,
        scheduler_options={**NO_DASHBOARD, **configured["scheduler-options"]},
        worker_extra_args=[*NO_WORKER_DASHBOARD, *configured["worker-extra-args"]],
        silence_logs=logging.CRITICAL,
    )
    # Dask would only log a refusal, and wait for ever.
    trial = subprocess.run(
        ["sbatch", "--test-only"], input=cluster.job_script(), capture_output=True, text=True
    )
    if trial.returncode:
        cluster.close()
        raise OSError(f"Slurm refuses the workers' job: {trial.stderr.strip()}")
    # Unlike `scale`, this replaces a worker that is pre-empted or whose time is up.
    cluster.adapt(minimum=workers, maximum=workers)
    return cluster
