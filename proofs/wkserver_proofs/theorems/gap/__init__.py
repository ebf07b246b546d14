"""Section 3 and the exact integrality gap, from one analysis of Algorithm 1.

`arithmetic`, `counting` and `subsets` are general. `calls` has the shape of the tree of calls,
`fractional` the solution of (LP), and `payments`, `integral` and `rounds` the lower bounds on a
schedule. `paper` and `exact` put in the parameters.
"""
