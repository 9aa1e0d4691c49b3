import inspect
import multiprocessing
import pickle
import sys
import threading
import time
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from functools import partial

import pytest
from flint import ctx
from threadpoolctl import threadpool_limits

import bethecert
from bethecert.api import census
from bethecert.running.flint_lock import _blas, in_turn, stepping_aside


@pytest.fixture
def eager_switching():
    interval = sys.getswitchinterval()
    sys.setswitchinterval(1e-5)
    yield
    sys.setswitchinterval(interval)


def test_calls_from_several_threads_give_what_they_give_alone(eager_switching):
    with ThreadPoolExecutor(2) as workers, ThreadPoolExecutor(6) as callers, ctx.workprec(77):
        calls = [
            partial(bethecert.solve, 6, 3, digits=300, executor=workers),
            partial(bethecert.solve, 7, 2, digits=5, executor=workers),
            partial(bethecert.solve, 6, 2, digits=100, method="exact", jobs=1),
            partial(bethecert.state, 12, ground=True, digits=200),
            partial(bethecert.check, 4, [[0.288675, -0.288675]], jobs=1),
        ]
        alone = [call() for call in calls]
        assert [future.result(200) for future in [callers.submit(call) for call in 2 * calls]] == 2 * alone
        assert ctx.prec == 77


def test_no_call_sees_the_precision_of_another(monkeypatch):
    def slow_sector(bits, *rest):
        with ctx.workprec(bits):
            time.sleep(0.02)
            raise bethecert.InputError(ctx.prec)

    monkeypatch.setattr(census, "checked_sector", slow_sector)
    with ThreadPoolExecutor(4) as callers:
        futures = {bits: callers.submit(bethecert.count, bits, 1) for bits in range(100, 108)}
    assert [future.exception().args[0] for future in futures.values()] == list(futures)


def test_the_blas_has_one_thread_during_a_call_alone():
    def threads():
        return {library["num_threads"] for library in _blas().info()}

    if not threads():
        pytest.skip("this BLAS cannot be steered")
    with threadpool_limits(2):
        assert (in_turn(threads)(), threads()) == ({1}, {2})


def test_a_thread_that_waits_gets_its_precision_back():
    @in_turn
    def other():
        found, ctx.prec = ctx.prec, 999
        return found

    @in_turn
    def waiting(pool):
        with ctx.workprec(300):
            future = pool.submit(other)
            with pytest.raises(TimeoutError):
                future.result(0.05)
            with stepping_aside():
                found = future.result(60)
            return found, ctx.prec

    with ThreadPoolExecutor(1) as pool, ctx.workprec(77):
        assert (waiting(pool), ctx.prec) == ((77, 300), 77)


@pytest.mark.filterwarnings("ignore:.*fork")
def test_a_process_forked_during_another_threads_call_can_work():
    inside, finish = threading.Event(), threading.Event()
    with ThreadPoolExecutor(1) as thread, ProcessPoolExecutor(1, multiprocessing.get_context("fork")) as processes:
        thread.submit(in_turn(lambda: (inside.set(), finish.wait(60))))
        inside.wait()
        future = processes.submit(bethecert.ideal, 6, 3)
        finish.set()
        assert future.result(60).dimension == 5


def test_public_functions_pickle_and_keep_their_signatures():
    functions = [item for item in map(partial(getattr, bethecert), bethecert.__all__) if inspect.isfunction(item)]
    assert bethecert.verify in functions
    assert pickle.loads(pickle.dumps(functions)) == functions
    assert inspect.signature(bethecert.solve) == inspect.signature(census.solve)
