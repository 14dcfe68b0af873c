"""Read a text file however an editor or spreadsheet saved it."""

from __future__ import annotations

import io
import json
from pathlib import Path

UNREADABLE = "\N{REPLACEMENT CHARACTER}"


def read_text(path: Path) -> str:
    """The file's text with plain newlines, from UTF-8, -16 or -32, with or without a mark.

    A legacy code page cannot be told from the bytes, so its letters become `UNREADABLE`. That is
    harmless in a comment; the caller refuses it in a value. Raises `OSError`.
    """
    data = path.read_bytes()
    # The standard library's one detector of Unicode encodings; nothing in it is specific to JSON.
    encoding = json.detect_encoding(data)
    text = io.TextIOWrapper(io.BytesIO(data), encoding, errors="replace").read()
    # Files joined end to end keep a byte-order mark in the middle.
    return text.replace("\N{ZERO WIDTH NO-BREAK SPACE}", "").replace("\N{NO-BREAK SPACE}", " ")
