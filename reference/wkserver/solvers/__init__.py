"""Linear and integer programs in general: nothing here knows of servers or requests.

`matrix` has the standard form, `highs` asks HiGHS for its floating-point opinion, `process` runs
it where it can be stopped, and `refinement` turns its opinions into an exact optimum.
"""
