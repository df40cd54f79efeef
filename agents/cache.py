"""Machine code kept on disk. A file that is stale or damaged is passed over and written afresh."""

import ast
import hashlib
import os
import shutil
import sys
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cache
from importlib.util import resolve_name
from io import BytesIO
from pathlib import Path
from typing import Any, Self

import numba
import numpy as np
from numba.core import caching
from platformdirs import user_cache_path

from basics.files import try_writing

# The folder that module names start from, and how ours start: a clone has no package around them.
ROOT = Path(__file__).parents[__name__.count(".")]
PREFIX = "preywatch." if __name__.startswith("preywatch.") else ""


def keep_on_disk(compiled: Any, function: Callable[..., Any]) -> None:
    """Numba's `cache=True`, with our folder and our checks. With no folder, nothing is kept."""
    if _folder(function.__module__):
        compiled._cache = _Cache(function)


def is_missing(compiled: Any) -> bool:
    """Whether an entry could be kept on disk, and is not there yet."""
    folder = _folder(compiled.__module__)
    return folder is not None and not any(folder.glob(f"*.{compiled.__qualname__}-*.nbc"))


def sources(module: str) -> dict[str, Path]:
    """The file of a module, and of all ours that it imports, however indirectly."""
    found = {module: Path(str(sys.modules[module].__file__))}
    waiting = [module]
    while waiting:
        for name in _imports(waiting.pop()):
            path = Path(getattr(sys.modules.get(name), "__file__", None) or "")
            ours = name.startswith(PREFIX) and path.is_relative_to(ROOT / name.partition(".")[0])
            if ours and name not in found:
                found[name] = path
                waiting.append(name)
    return dict(sorted(found.items()))


@cache
def source_of(module: str) -> bytes:
    """It is read once, so an edit to a running program cannot part the code from its folder."""
    return Path(str(sys.modules[module].__file__)).read_bytes()


@cache
def _imports(name: str) -> list[str]:
    """What may be modules among its imports. Compiled code sees only those at the top level."""
    module, names = sys.modules[name], []
    for node in ast.parse(source_of(name)).body:
        if isinstance(node, ast.Import):
            names += [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            origin = resolve_name("." * node.level + (node.module or ""), module.__package__)
            names += [origin, *(f"{origin}.{alias.name}" for alias in node.names)]
    return names


@cache
def _folder(module: str) -> Path | None:
    """A folder named after the source: Numba alone misses a change to a rule in another file."""
    digest = hashlib.sha256(f"{numba.__version__} {np.__version__}".encode())
    for name in sources(module):
        digest.update(name.encode() + source_of(name))
    name = digest.hexdigest()[:16] + ("-checked" if numba.config.BOUNDSCHECK else "")
    with suppress(OSError):
        home = Path(os.environ.get("NUMBA_CACHE_DIR") or user_cache_path("preywatch"))
        return _writable(home / name)
    with suppress(OSError):
        user = os.getuid() if hasattr(os, "getuid") else 0  # Windows has a folder for each user
        shared = _writable(Path(tempfile.gettempdir()) / f"preywatch-{user}-{name}")
        # Numba runs what it finds there, so a shared place will do only if the folder is ours.
        if shared.lstat().st_uid == user:
            return shared
    return None


def _writable(folder: Path) -> Path:
    folder.mkdir(0o700, parents=True, exist_ok=True)
    try_writing(folder)
    return folder


class _Locator:
    """Tells Numba where a function's files go."""

    def __init__(self, function: Callable[..., Any], file: str) -> None:
        self._function, self._py_file = function, file

    @classmethod
    def from_function(cls, function: Callable[..., Any], file: str) -> Self:
        return cls(function, file)

    def get_cache_path(self) -> str:
        return str(_folder(self._function.__module__))

    def ensure_cache_path(self) -> None:
        _writable(Path(self.get_cache_path()))

    def get_source_stamp(self) -> None:
        """The folder's name is the stamp."""

    def get_disambiguator(self) -> str:
        return str(self._function.__code__.co_firstlineno)


class _SealedFiles(caching.IndexDataCacheFile):
    """Each ends in a checksum. Damaged machine code may well load, and then crash or miscount."""

    def load(self, key: Any) -> Any:
        # Two processes that compile at once can give one file name to different signatures.
        saved_as, code = super().load(key) or (None, None)
        return code if saved_as == key else None

    def save(self, key: Any, code: Any) -> None:
        with suppress(OSError):  # a full disk costs only the next run's time
            super().save(key, (key, code))

    def _load_index(self) -> dict[Any, str]:
        return super()._load_index() if _is_intact(Path(self._index_path)) else {}

    def _load_data(self, name: str) -> Any:
        return super()._load_data(name) if _is_intact(Path(self._data_path(name))) else None

    @contextmanager
    def _open_for_write(self, path: str) -> Iterator[BytesIO]:
        yield (content := BytesIO())
        shutil.rmtree(path, ignore_errors=True)  # a file cannot replace a folder
        with super()._open_for_write(path) as file:
            file.write(_sealed(content.getvalue(), Path(path)))


def _sealed(content: bytes, path: Path) -> bytes:
    """Numba reads this as it would the content: pickle ignores whatever follows its own end."""
    return content + hashlib.sha256(path.name.encode() + content).digest()


def _is_intact(path: Path) -> bool:
    try:
        whole = path.read_bytes()
    except OSError:
        return False
    return whole == _sealed(whole[: -hashlib.sha256().digest_size], path)


class _Cache(caching.FunctionCache):
    class _impl_class(caching.CompileResultCacheImpl):
        _locator_classes = (_Locator,)

    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function)
        self._cache_file = _SealedFiles(self.cache_path, self._impl.filename_base, None)

    def load_overload(self, signature: Any, context: Any) -> Any:
        """Numba's own would first load all of its compiler, which finished code has no use for."""
        with suppress(OSError):
            return self._load_overload(signature, context)
