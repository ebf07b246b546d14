"""The proofs of the statements. The kernel checks them, so they need not be trusted."""
