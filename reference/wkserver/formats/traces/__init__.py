"""Traces: requests without servers.

`reading` is the way in. It picks a reader by the first lines (`sample`): `table`, `sequence`,
`json_rows` or `lackey`. A reader finds the cells of each request, and `points` turns those into
points. Binary traces are read by `records`.

Where two readings fit, a reader takes one only on evidence, and leaves a note. Otherwise it
refuses, and names the option for each (`notes.either`).
"""
