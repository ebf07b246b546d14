"""Tuned twins of `wkserver.optimum.configurations`, held equal to it by property tests."""
