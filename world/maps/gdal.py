"""GDAL, quiet and confined: it is shown copies in memory, and told which driver to use."""

import html
import logging
import re
import secrets
import sys
import threading
import warnings
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager
from typing import Any, Literal

import rasterio
from rasterio.io import MemoryFile

from basics.errors import InputError
from world.maps.side_files import REFERS_ELSEWHERE

Driver = Literal["GTiff", "PNG", "AAIGrid"]
Dataset = Any  # rasterio has no annotations
NAME, SUFFIX = "map", ".raster"  # of the copy
OPTIONS = {  # whatever the user's environment says
    "GDAL_DISABLE_READDIR_ON_OPEN": "FALSE",
    "GDAL_GEOREF_SOURCES": "PAM,INTERNAL,WORLDFILE",
    "GDAL_PAM_ENABLED": "YES",
    "GDAL_PNG_WHOLE_IMAGE_OPTIM": "NO",  # or a PNG that is cut short is filled with noise
    "GTIFF_IGNORE_READ_ERRORS": "NO",
}

# How a coordinate system names a file by its path, for PROJ to open. Each is quick to search for.
PATH = rb"[^\s<\"]{0,300}[/\\]"
PATHS_IN_A_SYSTEM = (
    rb'grids\s?=\s?"?' + PATH,
    rb'init\s?=\s?"?' + PATH,
    rb'PROJ4_GRIDS",\s*"' + PATH,
    rb'PARAMETERFILE\["[^"]{0,300}",\s*"' + PATH,
    rb"<SRS[^>]{0,300}>\s*[^\s<\[]{0,300}[/\\]",
)

_one_at_a_time = threading.RLock()  # what `quiet` changes belongs to the whole process


@contextmanager
def quiet(**options: str) -> Iterator[None]:
    """A fault gets one message, which is ours."""
    with _one_at_a_time, warnings.catch_warnings(action="ignore"):
        logger = logging.getLogger("rasterio")
        level, except_hook, unraisable_hook = logger.level, sys.excepthook, sys.unraisablehook
        logger.setLevel(logging.CRITICAL + 1)
        # rasterio prints through these when a message of GDAL's quotes bytes that are not UTF-8.
        sys.excepthook, sys.unraisablehook = lambda *_: None, lambda _: None
        try:
            with rasterio.Env(**OPTIONS | options):
                yield
        finally:
            logger.setLevel(level)
            sys.excepthook, sys.unraisablehook = except_hook, unraisable_hook


@contextmanager
def opened(
    content: bytes, driver: Driver, beside: Mapping[str, bytes] | None = None
) -> Iterator[Dataset]:
    """`beside` holds side files by their suffixes."""
    folder, beside = secrets.token_hex(8), beside or {}
    texts = (html.unescape(side.decode("latin-1")).encode() for side in beside.values())
    if any(re.search(path, text) for text in (content, *texts) for path in PATHS_IN_A_SYSTEM):
        raise InputError(
            f"its coordinate system {REFERS_ELSEWHERE}. Assign it a standard one in a GIS."
        )
    with quiet(), ExitStack() as stack:
        for suffix, side in beside.items():
            if side:
                stack.enter_context(MemoryFile(side, dirname=folder, filename=f"{NAME}{suffix}"))
        file = stack.enter_context(MemoryFile(content, dirname=folder, filename=f"{NAME}{SUFFIX}"))
        dataset = stack.enter_context(file.open(driver=driver))
        # GDAL would open that file, with any driver, as soon as it was asked for a mask.
        if "OVERVIEW_FILE" in map(str.upper, dataset.tags(ns="OVERVIEWS")):
            raise InputError(
                f"its OVERVIEW_FILE tag {REFERS_ELSEWHERE}. Export it again without overviews."
            )
        yield dataset
