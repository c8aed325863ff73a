"""Writes PLY files in the three encodings.

write(path, "ascii", vertex=("float x, float y, float z", points), face=("list uchar int vertex_index", rows))
"""

from __future__ import annotations

import struct
from collections.abc import Sequence
from pathlib import Path
from typing import Any

ENCODINGS = {"ascii": "", "binary_little_endian": "<", "binary_big_endian": ">"}
CODES = dict(zip("char uchar short ushort int uint float double".split(), "bBhHiIfd"))  # noqa: SIM905

Element = tuple[str, Sequence[Sequence[Any]]]  # Its properties, and a row of values for each item.


def _typed_values(properties: list[str], row: Sequence[Any]) -> list[tuple[str, Any]]:
    values = []
    for words, value in zip(map(str.split, properties), row):
        is_list = words[0] == "list"
        values += (
            [(words[1], len(value)), *((words[2], v) for v in value)] if is_list else [(words[0], value)]
        )
    return values


def write(path: Path, encoding: str, comments: Sequence[str] = (), **elements: Element) -> Path:
    header = ["ply", f"format {encoding} 1.0", *(f"comment {comment}" for comment in comments)]
    data = b""
    for name, (layout, rows) in elements.items():
        properties = layout.split(", ")
        header += [f"element {name} {len(rows)}", *(f"property {each}" for each in properties)]
        for values in (_typed_values(properties, row) for row in rows):
            if encoding == "ascii":
                data += " ".join(str(value) for _, value in values).encode() + b"\n"
            else:
                data += b"".join(struct.pack(ENCODINGS[encoding] + CODES[kind], v) for kind, v in values)
    path.write_bytes("\n".join([*header, "end_header", ""]).encode() + data)
    return path
