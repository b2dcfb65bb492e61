import subprocess
import sys

import pytest

from cozeb.leftovers import sweep, temporary_name


@pytest.mark.slow
def test_only_what_an_ended_process_of_this_computer_left_is_swept(tmp_path):
    code = "from cozeb.leftovers import temporary_name as name; print(name())"
    ended = subprocess.check_output([sys.executable, "-c", code], encoding="ascii").strip()
    (tmp_path / ended).mkdir()
    kept = {temporary_name(), "cozeb-00000000" + ended[14:], "cozeb-notes.tmp"}
    for name in (f"{ended}/eplusout.eso", f".{ended}", *kept):
        (tmp_path / name).touch()
    sweep(tmp_path)
    assert {path.name for path in tmp_path.iterdir()} == kept
