import sys

import pytest

import bethecert
from bethecert.api import benchmarks
from bethecert.results.timings import benchmark_text
from bethecert.running.peers import PEERS, Peer

ECHO = "import sys; print('found', sys.argv[1:] and sys.argv[1] or 1, 'seconds', len(open('system').read()))"


@pytest.mark.parametrize(("threads", "cores"), [(lambda cores: [str(cores)], 2), (None, 1)])
def test_a_peer_and_its_counterpart_get_the_same_cores(monkeypatch, threads, cores):
    echo = Peer("singular", True, "modular", "", lambda: [sys.executable, "-c", ECHO], r"found (\d+)", threads=threads)
    monkeypatch.setitem(PEERS, "singular", echo)
    monkeypatch.setattr(benchmarks, "_warm_workers", lambda *given: benchmarks.local_executor(1))
    monkeypatch.setattr(benchmarks, "_time_counterpart", lambda work, sector, cores, *rest: float(cores))
    result = bethecert.bench([(6, 1)], methods="transfer", peers=["singular"], jobs=2)
    _, theirs = result.timings
    assert (theirs.cores, theirs.found, theirs.counterpart_seconds) == (cores, cores, cores)
    assert f"{theirs.seconds / cores:.2f}" in benchmark_text(result).split("the basis modulo a prime")[1]


@pytest.mark.slow
@pytest.mark.parametrize("name", PEERS)
def test_each_installed_peer_has_a_counterpart(name):
    if not PEERS[name].command():
        pytest.skip(f"{name} is not installed")
    _, theirs = bethecert.bench([(7, 3)], peers=[name], jobs=2).timings
    assert (theirs.status, theirs.found) == (PEERS[name].work, 20)
    assert theirs.counterpart_seconds > 0
