"""pip builds the package from a Git URL. The repository is made here, so that it has uncommitted work too."""

import shutil
import subprocess

import numpy as np
import pytest

from support import command
from support.command import ROOT
from support.images import read_pfm
from support.room import write_room
from support.venvs import Venv

QUICK_BUILD = {"CFLAGS": "-O0 -pipe", "KERNELS": ""}
RENDER = "import argali; argali.render(argali.load('room.json'), spp=4).save('python.pfm')"


@pytest.fixture(scope="module")
def url(tmp_path_factory):
    copy = tmp_path_factory.mktemp("repository")
    for name in (".make", "include", "src", "third_party"):
        shutil.copytree(ROOT / name, copy / name)
    for name in (".gitignore", "LICENSE", "Makefile"):
        shutil.copy(ROOT / name, copy)
    for step in (
        "init",
        "add .",
        "-c user.name=test -c user.email=test@example.org commit --no-gpg-sign -m all",
    ):
        subprocess.run(["git", *step.split()], cwd=copy, check=True, capture_output=True)
    return f"git+{copy.as_uri()}#subdirectory=src/python"


@pytest.fixture(scope="module")
def venv(tmp_path_factory):
    return Venv(tmp_path_factory.mktemp("git"))


def test_a_missing_system_package_is_named(venv, url, tmp_path):
    (tmp_path / "meshoptimizer.h").write_text("#error as good as missing\n")
    assert "apt-get install libmeshoptimizer-dev\n" in venv.install(url, status=1, CPPFLAGS=f"-I{tmp_path}")


def test_the_package_and_its_command_render(venv, url):
    venv.install(url, **QUICK_BUILD)
    scene = write_room(venv.folder)
    venv.run("python", "-c", RENDER)
    venv.run("argali", "render", scene, "-s", 4, "-o", "command.pfm")
    image = read_pfm(venv.folder / "python.pfm")
    assert np.array_equal(image, read_pfm(venv.folder / "command.pfm"))
    # The same samples, which another optimisation may round otherwise.
    assert image.mean() == pytest.approx(command.render(scene, "-s", 4, "--lanes", 4).image.mean(), rel=1e-3)
