"""Traces: requests without servers. `reading` is the way in."""
