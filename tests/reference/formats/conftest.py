import pytest

from wkserver.formats import TraceOptions, read_trace


@pytest.fixture
def saved(tmp_path):
    """Save text or bytes, and give the path."""

    def save(content, name="input"):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return save


@pytest.fixture
def read(saved):
    """Read text or bytes as a trace, with these options."""
    return lambda content, **options: read_trace(saved(content), TraceOptions(**options))
