"""What checks the reference: `checkers`, `ledger`, `strategies`, `conformance` and `hunting`."""

from wkserver import moved

moved.install()
