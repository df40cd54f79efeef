"""What the window remembers from one launch to the next."""

import json
from contextlib import suppress
from pathlib import Path

from platformdirs import user_config_path

from basics.files import write_text

FORMAT = 1


def usual_file() -> Path:
    return user_config_path("preywatch") / "window.json"


def prefers_detail(file: Path) -> bool:
    """A missing or damaged file is no reason not to open."""
    with suppress(OSError, ValueError, AttributeError, RecursionError):
        return json.loads(file.read_bytes()).get("view") == "detailed"
    return False


def remember_view(file: Path, detailed: bool) -> None:
    with suppress(OSError):  # the choice then lasts for this launch only
        view = "detailed" if detailed else "simple"
        write_text(file, json.dumps({"format": FORMAT, "view": view}), overwrite=True)
