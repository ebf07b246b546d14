"""The dynamic program for (LP_v), on one point v.

`recurrence` shows that the source keeps a recurrence. The rest holds of any `table` that keeps it,
where table(t) is the cover of the requests before time t. By `entries`, its last entry is a cover,
and by `duality`, no fractional cover is cheaper.
"""
