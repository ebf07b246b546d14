"""Section 2: the `phases` of the reduction, its two `sides`, and the `factor` between them."""
