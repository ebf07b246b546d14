"""Lemma 5.2, from the source of the paging rounding. `words` has the plan of the proof."""
