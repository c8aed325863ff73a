"""Lets the denoiser use the TBB of an unpacked wheel, as it uses Embree's in any other build.

usage: share_tbb.py FOLDER

auditwheel renames that library. The denoiser would then load its own, and conda-forge's needs a newer
libstdc++ than Debian's, which Embree has already loaded. So this adds an empty library of the usual name,
which leads to the renamed one. The command links it. The package loads it only to denoise, since it binds
other packages too.
"""

import os
import shlex
import subprocess
import sys
from pathlib import Path


def main(wheel: Path) -> None:
    native = wheel / "argali/_native"
    for tbb in wheel.glob("argali.libs/libtbb-*"):
        name = "libtbb.so." + tbb.name.split(".")[2]
        flags = f"-Wl,-soname,{name},--no-as-needed,--disable-new-dtags,-rpath,$ORIGIN/../../argali.libs"
        compiler = shlex.split(os.environ.get("CC", "cc"))
        subprocess.run([*compiler, "-shared", "-nostdlib", flags, tbb, "-o", native / name], check=True)
        subprocess.run(["patchelf", "--add-needed", name, native / "argali"], check=True)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
