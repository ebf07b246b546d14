import pytest

from wkserver_proofs.hunting import climbing, exhaustive, shrinking


@pytest.fixture
def small_batches(monkeypatch):
    """Many batches for little work, in this process."""
    monkeypatch.setattr(exhaustive, "_BATCH", 20)
    monkeypatch.setattr(climbing, "_EFFORT", 600)
    monkeypatch.setattr(shrinking, "_EFFORT", 5_000)
