"""Exact competitive ratios on a few points, with certificates: docs/own-algorithms.md.

`reading` turns an algorithm into a finite machine, with the help of `snapshots` and `counters`.
`choices` says what the algorithm may do, up to renaming of points, and `board` joins that with the
work function. `solving` finds the ratio, which `checkers.ratio` then checks.
"""

from wkserver_proofs.games.ratio import RatioResult, competitive_ratio

__all__ = ["RatioResult", "competitive_ratio"]
