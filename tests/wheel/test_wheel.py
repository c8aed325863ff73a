"""The wheel of `make wheel` in a fresh virtual environment, and the examples of docs/python.md there."""

import json
import re
import shutil
import subprocess
import zipfile
from pathlib import Path

import numpy as np
import pytest

from support import command
from support.command import ARGALI, ROOT
from support.images import read_exr, read_png
from support.room import write_room
from support.venvs import Venv

# Every system that a manylinux tag names has these (PEP 600).
UNIVERSAL = re.compile(r"(ld-linux.*|lib(c|m|dl|rt|pthread|gcc_s|stdc\+\+|z))\.so")
EXAMPLES = re.findall(
    r"^```python\n(.*?)^```", (ROOT / "docs/python.md").read_text(), re.DOTALL | re.MULTILINE
)

RENDER = """
from pathlib import Path
import numpy, shutil  # These load libraries of their own.

def mapped():
    lines = Path("/proc/self/maps").read_text().splitlines()
    return {line.split(None, 5)[-1] for line in lines if ".so" in line}

before = mapped()
import argali
film = argali.render(argali.load("room.json"), spp=4, integrator="bdpt", seed=1)
film.save("python.exr")
film.save("python.png")
Path("mapped.txt").write_text("\\n".join(path for path in mapped() - before if "lib-dynload" not in path))
"""


# After an attempt to denoise, this asks for TBB as the denoiser does.
FIND_TBB = """
import argali, contextlib, ctypes
with contextlib.suppress(argali.Error):
    argali.render(argali.load("room.json"), spp=1, denoise=True)
ctypes.CDLL("libtbb.so.12").TBB_runtime_version
print(*{line.split(None, 5)[-1] for line in open("/proc/self/maps") if "/libtbb." in line}, end="")
"""


@pytest.fixture(scope="module")
def wheel():
    (file,) = (ARGALI.parent / "wheel").glob("*.whl")
    return file


@pytest.fixture(scope="module")
def venv(tmp_path_factory, wheel):
    venv = Venv(tmp_path_factory.mktemp("wheel"))
    venv.install(wheel)
    assert re.search(r"^Requires: numpy$", venv.pip("show", "argali"), re.MULTILINE)
    write_room(venv.folder)
    venv.run("python", "-c", RENDER)
    return venv


def package_folder(venv):
    (folder,) = venv.folder.glob("venv/lib/*/site-packages/argali")
    return folder


def test_the_package_and_its_command_give_the_bits_of_the_build(venv):
    flags = "-s", 4, "-i", "bdpt", "--seed", 1
    expected = command.render(venv.folder / "room.json", *flags).image
    venv.run("argali", "render", "room.json", *flags, "-o", "command.exr", "--stats", "stats.json")
    assert np.array_equal(read_exr(venv.folder / "python.exr").layer(), expected)
    assert np.array_equal(read_exr(venv.folder / "command.exr").layer(), expected)
    assert json.loads((venv.folder / "stats.json").read_text())["samples"] == 4 * 240
    assert "missing.obj" in venv.run("argali", "render", "missing.obj", status=1)
    assert (package_folder(venv) / "py.typed").exists()


def test_both_use_the_libraries_of_the_wheel(venv):
    linked = subprocess.check_output(["ldd", package_folder(venv) / "_native/argali"], text=True)
    for files in ((venv.folder / "mapped.txt").read_text().splitlines(), re.findall(r"=> (\S+)", linked)):
        own = {
            Path(file).name for file in files if Path(file).resolve().is_relative_to(venv.folder.resolve())
        }
        for library in ("argali", "embree", "tbb", "OpenEXR", "png", "webp", "cjson", "meshoptimizer"):
            assert any(name.startswith(f"lib{library}") for name in own)
        others = {Path(file).name for file in files} - own
        assert not [name for name in others if not UNIVERSAL.match(name)]


def test_the_denoiser_would_get_the_tbb_of_the_wheel(venv):
    ours = package_folder(venv) / "_native/libtbb.so.12"
    assert venv.run("python", "-c", FIND_TBB) == f"{ours.resolve()}\n"
    assert f"libtbb.so.12 => {ours} " in subprocess.check_output(["ldd", ours.parent / "argali"], text=True)


def test_the_tag_asks_for_the_glibc_that_the_libraries_need(venv, wheel):
    files = [*package_folder(venv).glob("_native/*"), *package_folder(venv).parent.glob("argali.libs/*")]
    needs = re.findall(r"GLIBC_2\.(\d+)", subprocess.check_output(["objdump", "-p", *files], text=True))
    assert int(re.search(r"-py3-none-manylinux_2_(\d+)_", wheel.name)[1]) >= max(map(int, needs))


def test_the_wheel_has_the_notices_of_what_it_holds(wheel):
    names = zipfile.ZipFile(wheel).namelist()
    notices = " ".join(name for name in names if name.endswith(("/copyright", "/NOTICE", "/LICENSE")))
    for part in (
        "embree",
        "tbb",
        "openexr",
        "imath",
        "png",
        "webp",
        "cjson",
        "meshoptimizer",
        "stb",
        "LICENSE",
    ):
        assert part in notices
    assert all(str(path.relative_to(ROOT)) in notices for path in ROOT.glob("third_party/*/NOTICE"))


def test_the_examples_of_the_manual_run_and_say_what_it_claims(venv):
    """An example claims with a comment after `print(...)` what that prints."""
    venv.install("matplotlib")
    shutil.copytree(ROOT / "scenes", venv.folder / "scenes")
    output = venv.run("python", "-W", "ignore", "-c", "\n".join(EXAMPLES), MPLBACKEND="agg")
    claims = re.findall(r"^print\(.*\)  # (.*)$", "\n".join(EXAMPLES), re.MULTILINE)
    assert len(claims) >= 4 and output.splitlines() == claims
    assert read_png(venv.folder / "convergence.png").std() > 0
