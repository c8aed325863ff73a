"""Copies the licence notices of the libraries in an unpacked wheel from their Debian packages.

usage: add_notices.py FOLDER
"""

import re
import shutil
import subprocess
import sys
from pathlib import Path

COMPILED_IN = ["stb/stb_image.h"]


def package_of(file: str) -> str:
    found = subprocess.run(
        ["dpkg-query", "--search", f"/usr/*/{file}", f"/lib/*/{file}"], capture_output=True, text=True
    )
    if not found.stdout:
        sys.exit(
            f"{file} belongs to no Debian package, so its licence is unknown and the wheel cannot hold it"
        )
    return found.stdout.partition(":")[0]


def main(wheel: Path) -> None:
    (licences,) = wheel.glob("*.dist-info/licenses")
    # auditwheel has put a hash into each name.
    libraries = [re.sub(r"-[0-9a-f]{8}(?=\.so)", "", path.name) for path in wheel.glob("*.libs/*")]
    for package in {package_of(file) for file in libraries + COMPILED_IN}:
        notice, folder = Path("/usr/share/doc", package, "copyright"), licences / "bundled" / package
        if not notice.exists():
            sys.exit(f"{notice} is missing; reinstall {package} with its documentation")
        folder.mkdir(parents=True)
        for text in (notice, *re.findall(r"/usr/share/common-licenses/[\w.-]*\w", notice.read_text("utf-8"))):
            shutil.copy(text, folder)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
