"""A Dask cluster as an executor. Dask is an extra, so it is imported only here."""

from collections.abc import Iterator
from concurrent.futures import Executor
from contextlib import contextmanager

from wkserver.errors import InputError, UndecidedError


@contextmanager
def dask_executor(address: str, patience: float = 20) -> Iterator[Executor]:
    """The cluster of the scheduler at `address`. Its workers need this version of wkserver.

    It has `patience` seconds to answer, and as long again to have a worker.
    """
    try:
        from distributed import Client, KilledWorker
    except ImportError:
        raise InputError(
            "a scheduler needs Dask: run `pip install distributed`, or install wkserver with its "
            "extra, as wkserver[dask]"
        ) from None
    if not address.strip():
        raise InputError("the scheduler's address is empty; write it as tcp://HOST:PORT")
    try:
        client = Client(address, timeout=patience, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"no Dask scheduler answers at {address!r}: {error}") from None
    with client:
        try:
            client.wait_for_workers(1, timeout=patience)
        except TimeoutError:
            raise InputError(f"the Dask scheduler at {address!r} has no workers") from None
        try:
            yield client.get_executor(pure=False)
        except KilledWorker:
            raise UndecidedError("a batch ended every Dask worker that tried it") from None
