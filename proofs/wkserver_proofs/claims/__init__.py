"""The paper's statements, by section. Each module has `CLAIMS`."""
