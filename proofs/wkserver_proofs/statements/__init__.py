"""The model, and each claim as one formula. Begin with `model.py`.

A `Statement` has hypotheses and a conclusion. A symbol that it does not define stands for any
value, so a conclusion about the schedule f is about every schedule. A `@word` is an abbreviation.

Small formulas that the algorithms use too are taken from their `rules` modules. The docstrings
here repeat them, and the printed formula writes them out. `call` and `read` stand for what a
function of `wkserver` computes, by its source.
"""
