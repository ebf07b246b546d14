"""Section 3 and the exact integrality gap, from one analysis of Algorithm 1.

`subsets` numbers the subsets of a set, and `calls` and `call_sets` describe the tree of calls.
`fractional` has the solution of (LP), and `payments`, `integral` and `rounds` the lower bounds on a
schedule. `paper` and `exact` put in the parameters, with the help of `construction`.
"""
