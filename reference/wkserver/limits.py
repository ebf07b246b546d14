"""Limits on input, all far above real use. Past one, the refusal is immediate."""

from wkserver.errors import LimitError

REQUESTS = 20_000_000
SERVERS = 1_000_000
DIGITS = 400
"""In the numerator or the denominator of one number."""
RESULT_DIGITS = 4_000
"""Likewise, in a cost, a multiplier or a mass that is written as "p/q": sums outgrow weights."""
AUGMENTATION = 1_000
NESTING = 100
"""Brackets within brackets, in JSON."""
JSON_VALUES = 30_000_000
"""Counted before parsing, as commas and opening brackets."""
JSON_BYTES = 2**28
FILE_BYTES = 2**30
"""Read from a trace or a graph. Both limits on bytes count them after decompression."""
LINES = 25_000_000
LEADING_LINES = 100_000
"""Of comments and blanks, before the requests of a trace begin."""
LINE_LENGTH = 100_000
TRACE_POINTS = 5_000_000
VERTICES = 1_000_000
EDGES = 5_000_000


def require_at_most(limit: int, size: int, what: str) -> None:
    """Refuse a `size` past its `limit`. `what` is a plural noun."""
    if size > limit:
        shown = f"{size:,}" if size < 10**40 else f"about 2^{size.bit_length()}"
        raise LimitError(f"{shown} {what} are past the limit of {limit:,}")
