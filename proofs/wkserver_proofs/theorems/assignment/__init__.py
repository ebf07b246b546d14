"""Giving intervals to servers, for one class j, from the source of `assign_class`.

`choice` is about one interval, `rounds` about one time, and `run` about all times.
"""
