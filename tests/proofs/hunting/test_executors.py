"""Where the batches run makes no difference to the finding."""

import socket
import sys
from concurrent.futures import BrokenExecutor, Executor, Future, ThreadPoolExecutor

import pytest

from wkserver import InputError, UndecidedError
from wkserver_proofs.hunting import Quarry, dask_executor, hunt

SWEEP = Quarry("lru/optimum", "1@2,1@1", points=4, length=8, exhaustive=True)
SEARCH = Quarry("lru/optimum", "1@3,1@1", points=4, length=12)
GAP = Quarry("optimum/lp", "1@2,1@1", points=4, length=8, exhaustive=True)


def local_cluster(workers):
    distributed = pytest.importorskip("distributed")
    return distributed.LocalCluster(
        n_workers=workers,
        threads_per_worker=2,
        host="127.0.0.1",
        dashboard_address=None,
        scheduler_kwargs={"dashboard_address": "127.0.0.1:0"},  # Dask always opens a status port.
    )


@pytest.mark.parametrize(("quarry", "batches"), [(SWEEP, None), (SEARCH, 20)])
def test_threads_find_what_one_process_finds(quarry, batches, small_batches):
    with ThreadPoolExecutor(4) as threads:
        assert hunt(quarry, batches=batches, executor=threads) == hunt(quarry, batches=batches)


def test_a_lost_worker_leaves_the_hunt_undecided_and_its_progress_kept(small_batches, tmp_path):
    class Failing(Executor):
        left = 5

        def submit(self, batch, rival):
            future, self.left = Future(), self.left - 1
            if self.left < 0:
                raise BrokenExecutor
            future.set_result(batch(rival))
            return future

    with pytest.raises(UndecidedError, match="lost during the hunt"):
        hunt(SWEEP, executor=Failing(), checkpoint=tmp_path / "hunt.json")
    assert hunt(SWEEP, time_limit=0, checkpoint=tmp_path / "hunt.json").batches == 5


@pytest.mark.slow
def test_dask_finds_what_one_process_finds():
    with local_cluster(1) as cluster, dask_executor(cluster.scheduler_address) as executor:
        found = hunt(GAP, executor=executor), hunt(SEARCH, batches=3, executor=executor)
        assert cluster.scheduler.n_tasks >= sum(finding.batches for finding in found)
    assert found == (hunt(GAP), hunt(SEARCH, batches=3))


@pytest.mark.slow
def test_a_cluster_without_workers_is_refused():
    with local_cluster(0) as cluster, pytest.raises(InputError, match="has no workers"):
        dask_executor(cluster.scheduler_address, patience=2).__enter__()


def test_an_address_without_a_scheduler_is_refused():
    pytest.importorskip("distributed")
    with socket.socket() as deaf, pytest.raises(InputError, match="no Dask scheduler answers"):
        deaf.bind(("127.0.0.1", 0))
        dask_executor(f"tcp://127.0.0.1:{deaf.getsockname()[1]}", patience=0.2).__enter__()


def test_without_dask_the_message_names_the_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(InputError, match=r"wkserver\[dask\]"):
        dask_executor("unused").__enter__()


@pytest.mark.slow
def test_workers_find_what_one_process_finds():
    assert hunt(GAP, workers=2) == hunt(GAP)


def test_workers_are_counted_from_one_and_go_with_no_executor():
    with pytest.raises(InputError, match="at least 1"):
        hunt(SWEEP, workers=0)
    with pytest.raises(InputError, match="workers of its own"):
        hunt(SWEEP, workers=2, executor=Executor())


def test_an_executor_that_breaks_at_once_is_told_of_the_main_guard():
    class Broken(Executor):
        def submit(self, *_):
            raise BrokenExecutor

    with pytest.raises(UndecidedError, match="__main__"):
        hunt(SWEEP, executor=Broken())
