"""The model, and each claim as one formula. Begin with `model.py`.

A `Statement` has hypotheses and a conclusion. A symbol that it does not define stands for any
value, so a conclusion about the schedule f is about every schedule. A `@word` is an abbreviation.

Every bound on a cost is written out here, so that no edit of `wkserver` can weaken it. Parameters
such as δ are taken from the algorithms' `rules` modules. The docstrings repeat them, and the
printed formula writes them out. `call` and `read` stand for what a function computes,
by its source.
"""
