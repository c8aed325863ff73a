"""`make lint-includes` on small trees with a planted fault."""

import shutil
import subprocess

import pytest

from support.command import ROOT

# Each file, and what it includes.
SOUND = {
    "base/a.h": [],
    "base/b.h": ["base/a.h"],
    "image/one/a.h": ["base/b.h"],
    "image/one/b.h": [],
    "image/two/a.h": ["image/one/a.h"],
    "image/two/b.h": [],
    "bsdf/a.h": ["image/two/a.h"],
    "lights/a.h": [],
    "cli/a.h": [],
    "cli/main.c": ["cli/a.h"],
}

# The file that gains an include, that include, and what the message must name.
FAULTS = {
    "cycle of files": ("base/a.h", "base/b.h", ["These files", "base/a.h", "base/b.h"]),
    "cycle of folders": ("image/one/b.h", "image/two/b.h", ["These folders", "image/one", "image/two"]),
    "wrong order": ("base/a.h", "lights/a.h", ["base/a.h: may not include lights/a.h"]),
    "same level": ("lights/a.h", "bsdf/a.h", ["lights/a.h: may not include bsdf/a.h"]),
    "command sees the inside": ("cli/main.c", "base/a.h", ["cli/main.c: may not include base/a.h"]),
    "library sees the command": ("lights/a.h", "cli/a.h", ["lights/a.h: may not include cli/a.h"]),
    "folder with no level": ("new/a.h", "base/a.h", ["new/a.h: may not include base/a.h"]),
    "path not from src": ("base/a.h", "../lights/a.h", ["base/a.h: may not include ../lights/a.h"]),
}


def lint_includes(folder, files):
    shutil.copytree(ROOT / ".make", folder / ".make")
    for name, includes in files.items():
        path = folder / "src" / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text("".join(f'#include "{include}"\n' for include in includes))
    command = ["make", "-s", "-f", ".make/lint.mk", "lint-includes"]
    return subprocess.run(command, cwd=folder, capture_output=True, text=True)


def test_a_sound_tree_passes(tmp_path):
    result = lint_includes(tmp_path, SOUND)
    assert result.returncode == 0, result.stderr


@pytest.mark.parametrize("fault", FAULTS)
def test_a_fault_is_named(tmp_path, fault):
    file, include, words = FAULTS[fault]
    result = lint_includes(tmp_path, SOUND | {file: [*SOUND.get(file, []), include]})
    assert result.returncode != 0
    assert all(word in result.stderr for word in words), result.stderr
