"""Theorem 1.4. `shares` is about what the rounding is given, and `joined` about what it gives."""
