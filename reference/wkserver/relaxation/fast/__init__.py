"""Tuned twins of `rents` and `beam`, and what runs on them. Most import Numba, which is slow."""
