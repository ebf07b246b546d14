"""Section 5.1. `segment` treats one class between two events, and the others add that up."""
