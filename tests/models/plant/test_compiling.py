import pytest
from numba.core import caching

from cozeb.cli import console
from cozeb.errors import CozebWarning
from cozeb.models.plant.kernel import compiling
from cozeb.models.plant.kernel.compiling import compiled


def test_with_no_folder_to_write_to_it_compiles_and_says_what_to_set(monkeypatch):
    def refuse(locator):
        raise PermissionError

    def double(number):
        return 2 * number

    monkeypatch.setattr(caching._CacheLocator, "ensure_cache_path", refuse)
    with pytest.warns(CozebWarning, match="NUMBA_CACHE_DIR"):
        assert compiled(double)(2) == 4


def test_the_command_line_passes_that_advice_on(capsys):
    with console.working():
        compiling._warn_of_no_cache.__wrapped__()
    assert "NUMBA_CACHE_DIR" in capsys.readouterr().err
