"""`qsplit.cluster`, on real worker processes."""

import contextlib
import os
import random
import shutil
import signal
import subprocess
import sys
import sysconfig
import time

import psutil
import pytest
from distributed import Client

import brute
import qsplit
from qsplit.cluster import _clusters

COMMAND = shutil.which("qsplit", path=sysconfig.get_path("scripts"))
# Dask leaves sockets and files to the garbage collector.
pytestmark = pytest.mark.filterwarnings(
    "ignore::ResourceWarning", "ignore::pytest.PytestUnraisableExceptionWarning"
)


@pytest.fixture(scope="module")
def client():
    with _clusters.local(2, None) as cluster, Client(cluster) as client:
        yield client


def random_clauses(size):
    """False, with no short proof, and too scrambled for decision diagrams."""
    rng = random.Random(0)
    clauses = [
        [var * rng.choice([1, -1]) for var in rng.sample(range(1, size + 1), 3)]
        for _ in range(5 * size)
    ]
    return qsplit.Qbf.from_clauses([("exists", range(1, size + 1))], clauses)


ENDLESS = random_clauses(1500)
LONG = qsplit.generate("completion", 7)


def until(condition):
    """Waits far longer than it should take, since the machine may be busy."""
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def busy(client):
    return client.run(lambda dask_worker: len(dask_worker.active_keys))


def assert_no_task_is_left(client):
    until(lambda: not any(busy(client).values()))
    until(lambda: not client.run_on_scheduler(lambda dask_scheduler: len(dask_scheduler.tasks)))


def command(*args, **keywords):
    args = [sys.executable, "-m", "qsplit.cluster", *map(str, args)]
    return subprocess.Popen(
        args, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True, **keywords
    )


def parities(rng):
    """Random sums modulo 2 over 9 variables, which looking ahead seldom decides."""
    numbers = rng.sample(range(1, 10), 9)
    players = rng.sample(list(brute.PLAYERS), 2)
    cuts = [0, *sorted(rng.sample(range(3, 9), rng.randint(1, 3))), 9]
    prefix = [(players[i % 2], numbers[cuts[i] : cuts[i + 1]]) for i in range(len(cuts) - 1)]
    clauses = []
    for _ in range(rng.randint(1, 3)):
        guard, *terms = rng.sample(numbers, rng.randint(6, 8))
        guard, odd = rng.choice([[], [guard], [-guard]]), rng.random() < 0.5
        for values in brute.assignments(terms):
            if sum(values.values()) % 2 == odd:
                clauses.append(guard + [-var if value else var for var, value in values.items()])
    return prefix, clauses


def test_random_formulas_forced_to_split_agree_with_brute_force(client):
    rng, split, values = random.Random(0), 0, []
    while split < 200:
        prefix, clauses = parities(rng)
        qbf, value = qsplit.Qbf.from_clauses(prefix, clauses), brute.value(prefix, clauses)
        answer = qsplit.cluster.solve(
            qbf, client, certificate=True, cubes=rng.randint(2, 4), preprocess=False
        )
        assert answer.value == qbf.check(answer.certificate).value == value
        assert (answer.witness is not None) == ((prefix[0][0] == "exists") == value)
        assert brute.value(prefix, clauses, dict(answer.witness or {})) == value
        # The first result is the cut.
        split += answer.stats["results"] > 1
        values.append(value)
    assert 0.2 < sum(values) / len(values) < 0.8
    assert_no_task_is_left(client)


def test_words_come_back_as_from_solve(client):
    x, y = qsplit.bitvectors("x y", 6)
    qbf = qsplit.exists([x], qsplit.forall([y], y * x == y + y + y))
    answer = qsplit.cluster.solve(qbf, client, certificate=True)
    assert (answer.value, answer.witness, qbf.check(answer.certificate).value) == (
        True,
        {"x": 3},
        True,
    )


def test_a_timeout_stops_every_job_and_progress_was_shown(client):
    reports = []
    answer = qsplit.cluster.solve(ENDLESS, client, timeout=3, progress=reports.append)
    assert (answer.value, answer.reason) == (None, "timeout")
    assert reports[-1].stats.keys() == {"workers", "running", "jobs", "results", "settled_percent"}
    assert reports[-1].stats["workers"] == 2
    assert_no_task_is_left(client)
    assert not any(
        "qsplit" in name
        for names in client.run(lambda dask_worker: list(dask_worker.plugins)).values()
        for name in names
    )


def test_ctrl_c_stops_every_job_and_frees_the_folder(client, tmp_path):
    def interrupt(progress):
        if progress.stats.get("running") == 2:
            raise KeyboardInterrupt

    for _ in range(2):
        with pytest.raises(KeyboardInterrupt):
            qsplit.cluster.solve(ENDLESS, client, folder=tmp_path, progress=interrupt)
        assert_no_task_is_left(client)


def test_a_killed_worker_costs_only_its_job(client, monkeypatch):
    before, submit = set(client.run(os.getpid).values()), client.map

    def submit_and_kill(*args, key):
        futures = submit(*args, key=key)
        if any(number == 6 for _, number in key):
            os.kill(min(before), signal.SIGKILL)
        return futures

    monkeypatch.setattr(client, "map", submit_and_kill)
    answer = qsplit.cluster.solve(LONG, client, certificate=True, cubes=32, preprocess=False)
    assert answer.value is LONG.check(answer.certificate).value is False
    client.wait_for_workers(2)
    assert len(before & set(client.run(os.getpid).values())) == 1
    assert_no_task_is_left(client)


def test_a_killed_driver_goes_on_from_its_folder(client, tmp_path):
    script = f"""
import os, distributed, qsplit
class Client(distributed.Client):
    def map(self, *args, key):
        return super().map(*args, key=key) if key[0][1] < 10 else os.kill(os.getpid(), 9)
qsplit.cluster.solve(qsplit.generate("completion", 7), Client({client.scheduler.address!r}),
    folder={str(tmp_path)!r}, certificate=True, cubes=32, preprocess=False)
"""
    assert subprocess.run([sys.executable, "-c", script], check=False).returncode == -9
    assert_no_task_is_left(client)
    kept = {file: file.read_bytes() for file in tmp_path.glob("*.finding")}
    answer = qsplit.cluster.solve(LONG, client, folder=tmp_path, certificate=True, cubes=32)
    assert answer.value is LONG.check(answer.certificate).value is False
    assert 5 < len(kept) < answer.stats["results"] <= len(kept) + answer.stats["jobs"]
    assert all(file.read_bytes() == content for file, content in kept.items())

    again = qsplit.cluster.solve(LONG, client, folder=tmp_path, certificate=True)
    assert (again.value, again.stats["jobs"]) == (False, 0)
    with pytest.raises(qsplit.InputError, match="made for another formula"):
        qsplit.cluster.solve(ENDLESS, client, folder=tmp_path)


def test_a_killed_driver_leaves_no_long_job_running(client, tmp_path):
    ENDLESS.to_file(tmp_path / "endless.qdimacs")
    with command(tmp_path / "endless.qdimacs", "--scheduler", client.scheduler.address) as driver:
        until(lambda: all(busy(client).values()))
        driver.kill()
    assert_no_task_is_left(client)


def test_jobs_answer_unknown_rather_than_get_their_worker_killed(client):
    def limit(size):
        def change(dask_worker):
            old, dask_worker.memory_manager.memory_limit = (
                dask_worker.memory_manager.memory_limit,
                size,
            )
            # Or else Dask would pause a worker that is over so small a limit from the start.
            dask_worker.memory_manager.memory_pause_fraction = False
            return old

        return max(client.run(change).values())

    before, old = client.run(os.getpid), limit(1 << 20)
    try:
        answer = qsplit.cluster.solve(ENDLESS, client)
    finally:
        limit(old)
    assert (answer.value, answer.reason, client.run(os.getpid)) == (None, "memory", before)


def test_bad_arguments_are_refused(client):
    with pytest.raises(TypeError, match="Client"):
        qsplit.cluster.solve(LONG, "tcp://127.0.0.1:1")
    with pytest.raises(TypeError, match="engine"):
        qsplit.cluster.solve(LONG, client, engine="bdd")
    with pytest.raises(ValueError, match="dependency quantifiers"):
        qsplit.cluster.solve(qsplit.parse("p cnf 4 1\na 1 2 0\nd 3 1 0\nd 4 2 0\n3 4 0\n"), client)


def test_the_command_prints_what_qsplit_does(client, tmp_path):
    texts = {
        "a.qdimacs": "p cnf 3 3\ne 1 2 0\na 3 0\n1 3 0\n-2 3 0\n1 -3 0\n",
        "b.qcir": "#QCIR-G14\nforall(p, q)\noutput(g)\ng = or(p, -q)\n",
        "c.qbf": "exists p q. forall r. (p | r) & (!q | r)",
        "d.smt2": "(declare-const x (_ BitVec 4))(assert (= (bvadd x #x1) #x0))(check-sat)",
    }
    runs = []
    for name, text in texts.items():
        (file := tmp_path / name).write_text(text)
        where = ["--scheduler", client.scheduler.address, "--certificate", f"{file}.aag"]
        runs.append((file, command(file, "--witness", *where)))
    for file, run in runs:
        own = subprocess.run(
            [COMMAND, file, "--witness"], capture_output=True, text=True, check=False
        )
        assert (*run.communicate(), run.returncode) == (own.stdout, "", own.returncode)
        subprocess.run([COMMAND, "check", file, f"{file}.aag"], check=True)


def test_a_local_cluster_listens_on_loopback_alone_and_ends_with_its_command(tmp_path):
    ENDLESS.to_file(file := tmp_path / "endless.qdimacs")
    with command(file, "--local", 1, "--folder", tmp_path / "run") as driver:
        until((tmp_path / "run/plan").exists)
        family = [psutil.Process(driver.pid), *psutil.Process(driver.pid).children(recursive=True)]
        sockets = [it for process in family for it in process.net_connections()]
        assert {it.laddr.ip for it in sockets if it.status == "LISTEN"} == {"127.0.0.1"}
        driver.terminate()
        assert (driver.communicate()[0], driver.returncode) == ("s cnf -1 1500 7500\n", 0)

    def has_ended(process):
        with contextlib.suppress(psutil.NoSuchProcess):
            return process.status() == psutil.STATUS_ZOMBIE
        return True

    until(lambda: all(map(has_ended, family)))


def test_a_job_that_slurm_refuses_is_an_error(tmp_path):
    (tmp_path / "sbatch").write_text("#!/bin/sh\necho 'invalid partition' >&2\nexit 1\n")
    (tmp_path / "sbatch").chmod(0o755)
    LONG.to_file(file := tmp_path / "long.qdimacs")
    environment = {**os.environ, "PATH": str(tmp_path), "DASK_JOBQUEUE__SLURM__INTERFACE": "lo"}
    run = command(file, "--slurm", 2, env=environment)
    error = "error: Slurm refuses the workers' job: invalid partition\n"
    assert (*run.communicate(), run.returncode) == ("", error, 1)
