"""Tuned twins of the flow, the paging rounding and their composition, which `solve` runs.

Each is an object that serves one request at a time and yields no events. Property tests hold it
equal to the plain module of the same name, one folder up.
"""
