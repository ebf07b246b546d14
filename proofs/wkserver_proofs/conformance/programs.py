"""The program under test: a child process, or a Python function."""

import json
import os
import selectors
import signal
import subprocess
import time
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from typing import Protocol

from wkserver.errors import InputError
from wkserver.formats.json.conversion import JsonObject
from wkserver_proofs.conformance.protocol import Fault

LINE_BYTES = 2**20
_ERROR_BYTES = 400
_CHUNK = 2**16
_POLL_SECONDS = 0.05
_EXIT_SECONDS = 1

Answerer = Callable[[JsonObject], Mapping[str, object]]


class Program(Protocol):
    """It starts when it is first asked, and again after each `stop`."""

    def exchange(self, line: bytes) -> bytes:
        """The reply to a message, or `Fault`."""
        ...

    def stop(self, patient: bool = False) -> None:
        """End it. If `patient`, it may first finish by itself."""
        ...


class Function:
    """A function from message to reply. It may leave out the id, and give `Fraction`s."""

    def __init__(self, answer: Answerer) -> None:
        self._answer = answer

    def exchange(self, line: bytes) -> bytes:
        message = json.loads(line)
        envelope = {"id": message["id"]}
        try:
            reply: object = self._answer(message)
        except Exception as error:
            raise Fault("crash", f"the function raised {error!r}") from error
        try:
            whole = {**envelope, **reply} if isinstance(reply, Mapping) else reply
            return json.dumps(whole, default=str).encode()
        except (TypeError, ValueError) as error:
            raise Fault("malformed", f"the reply is not JSON: {error}") from None

    def stop(self, patient: bool = False) -> None:
        """A function cannot be started afresh."""


class Process:
    """A command, run with no shell. It has `seconds` for each reply."""

    def __init__(self, command: Sequence[str], seconds: float) -> None:
        self._command, self._seconds = list(command), seconds
        self._child: _Child | None = None

    def exchange(self, line: bytes) -> bytes:
        self._child = self._child or _Child(self._command)
        return self._child.exchange(line, self._seconds)

    def stop(self, patient: bool = False) -> None:
        if self._child:
            try:
                if patient:
                    self._child.finish()
            finally:
                self._child.kill()
                self._child = None


class _Child:
    """One run of a command, in a process group and on pipes of its own.

    No pipe is ever waited for alone, and what is kept of each is bounded.
    """

    def __init__(self, command: list[str]) -> None:
        pipe = subprocess.PIPE
        try:
            self._process = subprocess.Popen(
                command, stdin=pipe, stdout=pipe, stderr=pipe, bufsize=0, start_new_session=True
            )
        except OSError as error:
            raise InputError(f"cannot start {command[0]!r}: {error.strerror}") from None
        assert self._process.stdin and self._process.stdout and self._process.stderr
        self._pipes = self._process.stdin, self._process.stdout, self._process.stderr
        self._stdin, self._stdout, self._stderr = self._pipes
        for stream in self._pipes:
            os.set_blocking(stream.fileno(), False)
        self._selector = selectors.DefaultSelector()
        self._selector.register(self._stdout, selectors.EVENT_READ)
        self._selector.register(self._stderr, selectors.EVENT_READ)
        self._unsent = self._output = self._errors = b""

    def exchange(self, line: bytes, seconds: float) -> bytes:
        deadline = time.monotonic() + seconds
        self._unsent += line + b"\n"
        while b"\n" not in self._output:
            if len(self._output) > LINE_BYTES:
                raise Fault("malformed", f"a line of output is past {LINE_BYTES:,} bytes")
            if time.monotonic() > deadline:
                message = f"no line came within {seconds:g} s; is each reply ended and flushed?"
                raise Fault("time-out", message + self._last_errors())
            # An exit is looked for, since a grandchild may hold the pipes open.
            code, before = self._process.poll(), len(self._output)
            self._transfer(_POLL_SECONDS if code is None else 0)
            if code is not None and len(self._output) == before:
                raise Fault("crash", f"{_ending(code)} before it replied{self._last_errors()}")
        reply, _, self._output = self._output.partition(b"\n")
        return reply

    def finish(self) -> None:
        """End the input, and wait a moment for the exit."""
        self._stdin.close()
        deadline = time.monotonic() + _EXIT_SECONDS
        while self._process.poll() is None and time.monotonic() < deadline:
            self._unsent = self._output = b""
            self._transfer(_POLL_SECONDS)

    def kill(self) -> None:
        """End the whole process group."""
        with suppress(ProcessLookupError, PermissionError):  # The second is macOS's for zombies.
            os.killpg(self._process.pid, signal.SIGKILL)
        self._process.wait()
        self._selector.close()
        for stream in self._pipes:
            stream.close()

    def _transfer(self, seconds: float) -> None:
        """Send what the pipe takes, and read what comes within the time."""
        if self._unsent:
            with suppress(BlockingIOError, BrokenPipeError):
                self._unsent = self._unsent[os.write(self._stdin.fileno(), self._unsent) :]
        for key, _ in self._selector.select(seconds):
            chunk = os.read(key.fd, _CHUNK)
            if not chunk:
                self._selector.unregister(key.fd)
            elif key.fileobj is self._stdout:
                self._output += chunk
            else:
                self._errors = (self._errors + chunk)[-_ERROR_BYTES:]

    def _last_errors(self) -> str:
        text = " ".join(self._errors.decode(errors="replace").split())
        return f" (its standard error ends: {text})" if text else ""


def _ending(code: int) -> str:
    if code < 0:
        return f"the program was ended by signal {-code} ({signal.strsignal(-code)})"
    return f"the program exited with code {code}"
