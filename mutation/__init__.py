"""How well the evidence and the tests guard the code. `make mutants` runs it."""
