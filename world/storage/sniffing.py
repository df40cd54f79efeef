"""Whether a file is meant as a scenario, though it may have faults or another suffix."""

import re
from contextlib import suppress
from pathlib import Path

from basics import limits

SPECIES_TABLE = re.compile(
    rb"[\s\xef\xbb\xbf\xff\xfe]*(\[\s*species\s*[.\]]|species\s*(\.\S+\s*)?=)", re.I
)


def is_scenario(path: Path) -> bool:
    """Notepad saves 'web.toml' as 'web.toml.txt'. It never raises."""
    if ".toml" in map(str.lower, path.suffixes[-2:]):
        return True
    with suppress(OSError, ValueError), path.open("rb") as file:
        start = file.read(limits.SCENARIO_BYTES).replace(b"\0", b"")  # as UTF-16 has
        return any(map(SPECIES_TABLE.match, start.splitlines()))
    return False
