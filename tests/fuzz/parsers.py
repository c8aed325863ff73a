"""usage: parsers.py OUTPUT

Names the source of each fuzz target's parser. Run in the project's root, it writes OUTPUT/TARGET.dict: the
phrases of dictionaries/TARGET.dict, and every word that the source has in quotes, so a new keyword needs no
entry.
"""

import re
import sys
from pathlib import Path

MFF = "binary", "block", "meshes", "skin"
# Patterns below src/. A file belongs to the first target that matches it.
SOURCES = {
    "mff": [f"formats/mufflon/{name}.c" for name in MFF],
    "mufflon": ["formats/mufflon/*.c", "base/io/json.c", "base/io/json_syntax.c", "base/io/json_values.c"],
    "s72": ["formats/s72/*.c"],
    "glb": ["formats/gltf/container.c"],
    "gltf": ["formats/gltf/*.c"],
    "pbrt": ["formats/pbrt/**/*.c", "base/io/gzip.c"],
    "nff": ["formats/nff/*.c"],
    "obj": ["formats/obj/*.c", "formats/polygons/*.c"],
    "ply": ["formats/ply/*.c"],
    "ssdd": ["formats/ssdd/*.c"],
    "aspaths": ["formats/aspaths/*.c"],
    "checkpoint": ["film/checkpoint/decoder.c", "film/checkpoint/unpack*.c"],
    "image": ["image/codecs/**/*.c"],
}
# Writers, and what only calls another project's decoder.
NO_PARSERS = "write.c", "encode.c", "preview.c", "png_file.c", "stb_decode.c", "webp_decode.c"


def sources() -> dict[str, list[Path]]:
    found: dict[str, list[Path]] = {}
    for target, patterns in SOURCES.items():
        files = {path for pattern in patterns for path in Path("src").glob(pattern)}
        found[target] = sorted(
            path for path in files.difference(*found.values()) if path.name not in NO_PARSERS
        )
    return found


def main(output: Path) -> None:
    output.mkdir(parents=True, exist_ok=True)
    for target, files in sources().items():
        words = {word for path in files for word in re.findall(r'"[\w.-]{1,63}"', path.read_text(), re.ASCII)}
        phrases = (Path(__file__).parent / "dictionaries" / f"{target}.dict").read_text()
        (output / f"{target}.dict").write_text(phrases + "".join(f"{word}\n" for word in sorted(words)))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
