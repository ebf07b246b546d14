"""What checks the reference: `checkers`, `ledger`, `strategies`, `conformance` and `hunting`."""
