"""The model, and each claim as one formula. This is all that a referee must read."""
