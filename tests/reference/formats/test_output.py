import os
import stat

import pytest

from wkserver.formats import read_instance, write_instance
from wkserver.formats.streams.output import whole_file
from wkserver.instance import Instance


def write(path):
    with whole_file(path) as file:
        file.write(b"new")


def test_what_is_written_is_read(tmp_path):
    instance = Instance.of("1@1/3", ["é", "\ud800"])
    write_instance(tmp_path / "out", instance)
    assert read_instance(tmp_path / "out") == instance


@pytest.mark.parametrize("failure", [KeyboardInterrupt, OSError])
def test_a_failure_leaves_the_old_file_and_nothing_else(saved, failure):
    path = saved("old")
    with pytest.raises(failure), whole_file(path) as file:
        file.write(b"half")
        raise failure
    assert [(entry, entry.read_text()) for entry in path.parent.iterdir()] == [(path, "old")]


def test_a_link_is_followed_and_the_mode_is_kept(saved, tmp_path):
    target, link = saved("old"), tmp_path / "link"
    target.chmod(0o640)
    link.symlink_to(target)
    write(link)
    assert link.is_symlink()
    assert (target.read_text(), stat.S_IMODE(target.stat().st_mode)) == ("new", 0o640)


def test_a_pipe_is_written_to_and_not_replaced(tmp_path):
    os.mkfifo(pipe := tmp_path / "pipe")
    reader = os.open(pipe, os.O_RDONLY | os.O_NONBLOCK)
    write(pipe)
    assert os.read(reader, 9) == b"new"
    os.close(reader)


@pytest.mark.parametrize("name", ["-", "/dev/stdout"])
def test_standard_output(capsys, name):
    write(name)
    assert capsys.readouterr().out == "new"


@pytest.mark.parametrize("name", ["missing/out", "."])
def test_an_error_names_the_file_that_was_asked_for(tmp_path, name):
    with pytest.raises(OSError) as caught:
        write(tmp_path / name)
    assert caught.value.filename == str(tmp_path / name)
