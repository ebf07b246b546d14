"""The forms of the relaxation: (LP2) in `intervals`, and the `compact` form."""
