"""A conversation with a program: numbered messages out, checked replies in."""

import json
from collections import Counter
from collections.abc import Sequence
from itertools import count

from msgspec import Struct
from msgspec.structs import asdict

from wkserver.errors import InputError
from wkserver.formats.json.conversion import from_json, to_json
from wkserver.formats.json.strict import parse_json
from wkserver.formats.places import quoted
from wkserver_proofs.conformance.programs import Program
from wkserver_proofs.conformance.protocol import Case, Envelope, Expected, Fault, Reply, require

Trial = tuple[Case, Expected]


class Session:
    """A fault of protocol ends the program, so what it writes later is never read."""

    def __init__(self, program: Program) -> None:
        self._program = program
        self._ids = count(1)
        self.history: list[Trial] = []
        """The cases that the running program has been given."""
        self.answers = 0
        """How many replies have answered a case, in all runs of the program."""
        self.stated: Counter[str] = Counter()
        """How many of those have had each key."""

    def fault(self, trial: Trial) -> Fault | None:
        """What is wrong with the program's answer, if anything."""
        case, expected = trial
        self.history.append(trial)
        replies: list[Struct] = []

        def ask(message: Struct, kind: type[Reply]) -> Reply:
            reply = self._ask(message, kind)
            if kind is case.reply:
                replies.append(reply)
                self._count(reply)
            return reply

        try:
            case.judge(ask, expected)
        except Fault as fault:
            fault.replies = tuple(replies)
            if not fault.is_in_the_answer:
                self.restart()
            return fault
        return None

    def fault_afresh(self, trials: Sequence[Trial]) -> Fault | None:
        """The fault in the last trial, when a new run of the program has had only these."""
        self.restart()
        return [self.fault(trial) for trial in trials][-1]

    def restart(self) -> None:
        """End the program. The next message starts it again, and has the id 1."""
        self._program.stop()
        self._ids, self.history = count(1), []

    def _ask(self, message: Struct, kind: type[Reply]) -> Reply:
        sent = Envelope(id=next(self._ids))
        line = self._program.exchange(json.dumps(to_json(sent) | to_json(message)).encode())
        try:
            data = parse_json(line.decode())
            got = from_json(data, Envelope).id
            require(got == sent.id, "wrong-id", f"message {sent.id} got a reply with the id {got}")
            reply = from_json(data, kind)
        except (InputError, UnicodeDecodeError) as error:
            shown = quoted(line.decode(errors="replace"))
            raise Fault("malformed", f"{error}; the line was {shown}") from None
        return reply

    def _count(self, reply: Struct) -> None:
        self.answers += 1
        self.stated.update(key for key, value in asdict(reply).items() if value is not None)
