"""Work in the background, which any thread may start at any time.

`ThreadPoolExecutor` refuses all work once the main thread has ended, so it fails in a thread that
is never joined.
"""

import threading
from collections.abc import Callable
from concurrent.futures import Future
from typing import TypeVar

_Answer = TypeVar("_Answer")


def in_background(call: Callable[[], _Answer]) -> Future[_Answer]:
    """Start `call` in a thread of its own. If Python can start none, make the call here."""
    future: Future[_Answer] = Future()

    def work() -> None:
        try:
            future.set_result(call())
        except Exception as error:
            future.set_exception(error)

    try:
        threading.Thread(target=work, daemon=True).start()
    except RuntimeError:  # Python 3.12.0 to 3.12.2 start no thread after the main one has ended.
        work()
    return future
