import json
import subprocess
import sys
import time
from collections import Counter, OrderedDict
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from fractions import Fraction

import pytest

import bethecert
from bethecert.describing.request import Request
from bethecert.methods import METHODS
from bethecert.running import cluster, run

distributed = pytest.importorskip("distributed")

COUNT = ("count", 9, 4, "--method", "exact")
UNFIT = {
    "cannot import bethecert": "sys.modules['bethecert'] = None",
    "has bethecert 0.0.1": "import bethecert._version as v; v.VERSION = '0.0.1'",
}
WORKER = """
import asyncio, sys, distributed
{}
async def serve():
    async with distributed.Worker(sys.argv[1], nthreads=1, host="127.0.0.1", dashboard_address="127.0.0.1:0") as worker:
        await worker.finished()
asyncio.run(serve())
"""


class Site:
    """A scheduler on this machine, with no workers at first."""

    def __init__(self, client):
        self.client, self.address, self.processes = client, client.scheduler.address, []

    def add_worker(self, setup=""):
        before = set(self.client.nthreads())
        command = [sys.executable, "-c", WORKER.format(setup), self.address]
        self.processes.append(subprocess.Popen(command, stderr=subprocess.DEVNULL))
        until(lambda: set(self.client.nthreads()) - before)
        return self.processes[-1]


def until(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


@contextmanager
def open_site():
    options = {"n_workers": 0, "host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with distributed.LocalCluster(**options) as local, distributed.Client(local, set_as_default=False) as client:
        site = Site(client)
        yield site
        for process in site.processes:
            process.kill()
            process.wait()


@pytest.fixture
def site():
    with open_site() as site:
        yield site


@pytest.fixture(scope="module")
def staffed():
    """One cluster for all the tests that leave it as it is. Its worker is a process, so tasks do cross the wire."""
    with open_site() as site:
        site.add_worker()
        yield site


@pytest.fixture
def sent(monkeypatch):
    """The tasks that went to a cluster."""
    tasks, submit = [], cluster.Cluster.submit
    monkeypatch.setattr(cluster.Cluster, "submit", lambda *arguments: tasks.append(arguments) or submit(*arguments))
    return tasks


COMMANDS = [
    *(f"{command} --method {method}" for method in METHODS for command in ("table 4", "count 6 2", "solve 6 3")),
    "solve 8 4 --method exact",
    "solve 4",
    "solve 16 2 --lowest 3",
    "solve 4 2 --delta 0.3 --twist 0.7",
    "solve 4 2 --delta 0",
    "solve 4 2 --delta 0.3 --open --method exact",
    "state 9 --tableau 121112211",
]


@pytest.mark.parametrize("line", COMMANDS)
def test_a_cluster_gives_what_one_process_gives(cli, staffed, sent, line):
    here = cli(*line.split(), "--format", "json", "--jobs", 1)
    there = cli(*line.split(), "--format", "json", "--scheduler", staffed.address)
    assert (there.status, there.out) == (0, here.out)
    assert sent


@pytest.mark.parametrize("sector", ["6 3", "6 3 --method exact", "16 2", "4 2 --delta 0.3"])
def test_a_cluster_certifies_and_verifies(cli, staffed, sent, tmp_path, sector):
    options = ("--format", "json", "--scheduler", staffed.address)
    made = cli("certify", *sector.split(), "-o", tmp_path / "proof.json", *options)
    assert (made.status, json.loads(made.out)["status"]) == (0, "proved")
    assert sent
    sent.clear()
    checked = cli("verify", tmp_path / "proof.json", *options)
    assert (checked.status, checked.out) == (0, cli("verify", tmp_path / "proof.json", "--format", "json").out)
    assert sent


def test_every_command_that_takes_a_scheduler_is_tried_here(cli):
    names = [line.split()[0] for line in cli("--help").out.partition("Commands:\n")[2].splitlines()]
    taking = {name for name in names if "--scheduler" in cli(name, "--help").out}
    assert taking == {line.split()[0] for line in COMMANDS} | {"certify", "verify"}


def test_nothing_changes_its_type_on_the_way_there_or_back(staffed):
    plain = [Request(3), [(1, [2])], (abs, -1), {1: (2,)}, {3}, OrderedDict(a=1), Counter("aa"), bytearray(b"x")]
    values = [*plain, [Request(4)], {"key": Request(5)}, Fraction(1, 3), 2**80, b"x", None]
    with run.Run(executor=staffed.client) as running:
        for task, (there, back) in running.map(lambda value: (repr(value), value), values, ""):
            assert (there, repr(back), type(back)) == (repr(task), repr(task), type(task))


def test_a_client_serves_as_an_executor_and_stays_open(staffed, sent, solved):
    for executor in (staffed.client, staffed.client.get_executor()):
        assert bethecert.solve(6, 3, method="exact", executor=executor) == solved(6, 3, method="exact")
        assert sent
        sent.clear()
    assert staffed.client.submit(abs, -1).result() == 1


def test_no_primes_are_queued_for_workers_that_are_not_there(staffed, sent):
    bethecert.solve(6, 3, method="exact", executor=staffed.client)
    assert len(sent) < 50


def test_a_closed_client_is_refused(staffed):
    client = distributed.Client(staffed.address, set_as_default=False)
    client.close()
    with pytest.raises(bethecert.InputError, match="must be open"):
        bethecert.count(4, 2, executor=client)


@pytest.mark.parametrize("fault", UNFIT)
def test_a_cluster_of_unfit_workers_is_refused(cli, site, fault):
    site.add_worker(UNFIT[fault])
    outcome = cli(*COUNT, "--scheduler", site.address)
    assert (outcome.status, outcome.out) == (3, "")
    assert "no worker" in outcome.err
    assert fault in outcome.err
    with pytest.raises(bethecert.IncompleteError, match=fault):
        bethecert.count(6, 3, executor=site.client.get_executor())


def test_unfit_workers_that_join_later_are_passed_over_until_no_other_is_left(site, capsys):
    with pytest.raises(bethecert.IncompleteError, match="no worker"), run.Run(scheduler=site.address) as running:
        fit = site.add_worker()
        site.add_worker(UNFIT["cannot import bethecert"])
        assert dict(running.map(abs, range(-40, 0), "")) == {number: -number for number in range(-40, 0)}
        assert capsys.readouterr().err.count("It is not used") == 1
        fit.kill()
        list(running.map(abs, range(4), ""))
    assert fit.poll() is not None


def test_the_loss_of_the_last_worker_is_told(site, capsys, monkeypatch):
    monkeypatch.setattr(cluster, "REVIEW_SECONDS", 0)
    worker = site.add_worker()
    with run.Run(scheduler=site.address) as running:
        worker.kill()
        until(lambda: not running.executor.review() and "No worker is left" in capsys.readouterr().err)


def test_any_executor_has_its_version_checked(monkeypatch):
    class Elsewhere(ThreadPoolExecutor):
        def submit(self, function, version, *arguments):
            return super().submit(function, "0.0.1", *arguments)

    with Elsewhere(1) as executor, pytest.raises(bethecert.IncompleteError, match=r"0\.0\.1"):
        bethecert.count(6, 3, method="exact", executor=executor)
