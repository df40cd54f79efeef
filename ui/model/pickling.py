"""Messages as bytes. Every snapshot holds the scenario's map, but the window is sent it once."""

import io
import pickle
from typing import Any

from world.maps.raster import Packed

_latest: Packed | None = None  # in the window's process


class MessagePickler:
    """Give the bytes to `pickle.loads` in the order in which they were made."""

    def __init__(self) -> None:
        self._latest: Packed | None = None

    def dumps(self, message: object) -> bytes:
        pickler = pickle.Pickler(file := io.BytesIO())
        pickler.dispatch_table = {Packed: self._reduce}
        pickler.dump(message)
        return file.getvalue()

    def _reduce(self, packed: Packed) -> Any:
        is_new, self._latest = packed is not self._latest, packed
        return _received, (pickle.dumps(packed) if is_new else None,)


def _received(content: bytes | None) -> Packed | None:
    global _latest
    _latest = pickle.loads(content) if content else _latest
    return _latest
