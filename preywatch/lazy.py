"""Carries out, on first use, the imports that a file declares under `if TYPE_CHECKING`."""

import ast
from importlib import import_module  # noqa: TID251 (the names come from import statements)
from pathlib import Path


def homes(file: str) -> dict[str, str]:
    """For each name that the file imports under `if TYPE_CHECKING`, the module it comes from."""
    return {
        alias.name: node.module
        for block in ast.parse(Path(file).read_bytes()).body
        if isinstance(block, ast.If) and ast.unparse(block.test) == "TYPE_CHECKING"
        for node in block.body
        if isinstance(node, ast.ImportFrom) and node.module
        for alias in node.names
    }


def fetch(module: str, name: str) -> object:
    return getattr(import_module(module), name)
