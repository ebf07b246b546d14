"""Steps and words that the proofs of several sections use. Those about sums are in `logic.sums`."""
