"""Belady's rule: its `choice` of a slot, one `step`, the `potential`, and a whole `run`."""
