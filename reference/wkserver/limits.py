"""Limits on input, all far above real use. Past one, the refusal is immediate."""

from wkserver.errors import LimitError

REQUESTS = 20_000_000
SERVERS = 1_000_000
DIGITS = 400
"""In the numerator or the denominator of one number."""
AUGMENTATION = 1_000


def require_at_most(limit: int, size: int, what: str) -> None:
    """Refuse a `size` past its `limit`. `what` is a plural noun."""
    if size > limit:
        shown = f"{size:,}" if size < 10**40 else f"about 2^{size.bit_length()}"
        raise LimitError(f"{shown} {what} are past the limit of {limit:,}")
