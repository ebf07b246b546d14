"""A Dask cluster as an executor. Dask is an extra, so it is imported only here."""

from collections.abc import Iterator
from concurrent.futures import Executor
from contextlib import contextmanager

from wkserver.errors import InputError


@contextmanager
def dask_executor(address: str, patience: float = 20) -> Iterator[Executor]:
    """The cluster of the scheduler at `address`. Its workers need this version of wkserver.

    It has `patience` seconds to answer, and as long again to have a worker.
    """
    try:
        from distributed import Client
    except ImportError:
        raise InputError("a scheduler needs Dask: pip install 'wkserver[dask]'") from None
    try:
        client = Client(address, timeout=patience, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"no Dask scheduler answers at {address!r}: {error}") from None
    with client:
        try:
            client.wait_for_workers(1, timeout=patience)
        except TimeoutError:
            raise InputError(f"the Dask scheduler at {address!r} has no workers") from None
        yield client.get_executor(pure=False)
