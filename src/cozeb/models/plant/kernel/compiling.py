"""Compiling the kernel's entry points, and keeping them on disk wherever that can be done."""

import hashlib
import warnings
from collections.abc import Callable
from functools import cache
from pathlib import Path

import numba

from cozeb.errors import InstallWarning
from cozeb.models.plant.kernel.block import COMPILE_OPTIONS


@cache
def source_digest(subpackage: str = ".") -> str:
    """For an entry point's closure. Numba keys its cache on that, not on the files called into."""
    folder = Path(__file__).parent
    sources = sorted({*folder.glob("*.py"), *(folder / subpackage).glob("*.py")})
    return hashlib.sha256(b"".join(path.read_bytes() for path in sources)).hexdigest()


@cache
def _warn_of_no_cache() -> None:
    warnings.warn(
        "Every run will compile the dispatch anew, since neither cozeb's own folder nor the home "
        "folder can be written to. Set NUMBA_CACHE_DIR to a folder that can.",
        InstallWarning,
        stacklevel=1,
    )


def compiled(function: Callable[..., None]) -> Callable[..., None]:
    kernel = numba.njit(**COMPILE_OPTIONS)(function)
    try:
        kernel.enable_caching()
    except RuntimeError:
        _warn_of_no_cache()
    return kernel  # type: ignore[no-any-return]
