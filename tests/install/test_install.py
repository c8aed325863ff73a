"""make install, uninstall and deb, from the finished build that holds the command under test."""

import os
import re
import shlex
import shutil
import subprocess
from pathlib import Path

import pytest

from support.command import ARGALI, ROOT, run
from support.images import read_pfm

PREFIX = "/opt/argali"
CLIENT = """
#include <argali/argali.h>
#include <stdio.h>
#ifndef __cplusplus
int ag_fail = 0; /* The library has a function of this name inside. */
#endif
int main(int argc, char **argv) {
    ag_scene *scene = ag_scene_load(argv[argc - 1], NULL, NULL, NULL);
    printf("%s %s", ag_version(), scene ? "loaded" : "refused");
    ag_scene_free(scene);
    return 0;
}
"""


def output_of(*command, **options):
    result = subprocess.run([*map(str, command)], capture_output=True, text=True, **options)
    assert result.returncode == 0, result.stderr
    return result.stdout


def make(*arguments):
    """Takes the build as it is, whatever settings it was made with."""
    build = os.path.relpath(ARGALI.parent, ROOT)
    environment = {key: value for key, value in os.environ.items() if not key.startswith("MAKE")}
    return output_of(
        "make", "-s", "-C", ROOT, f"BUILD={build}", "-o", "installables", *arguments, env=environment
    )


def files_in(folder):
    return sorted(str(path.relative_to(folder)) for path in folder.rglob("*") if not path.is_dir())


def commands():
    return re.findall(r"^  ([a-z]+) ", run("--help").stdout, re.MULTILINE)


def options_of(command):
    return set(re.findall(r"^ {2,6}(?:-., )?(--[a-z-]+)", run(command, "--help").stdout, re.MULTILINE))


def assert_renders(prefix, scene, folder):
    flags = "-i", "bdpt", "-r", "16x12", "-s", 1  # So few samples of `path` miss a lamp in glass.
    output_of(prefix / "bin/argali", "render", scene, *flags, "-o", "out.pfm", cwd=folder)
    assert read_pfm(folder / "out.pfm").std() > 0, scene


@pytest.fixture(scope="module")
def prefix(tmp_path_factory):
    folder = tmp_path_factory.mktemp("install") / "with space"
    make("install", f"PREFIX={folder}")
    return folder


def test_uninstall_removes_what_install_wrote_and_no_more(tmp_path):
    own_file = tmp_path / PREFIX[1:] / "share/argali/scenes/mine.nff"
    own_file.parent.mkdir(parents=True)
    own_file.touch()
    make("install", f"DESTDIR={tmp_path}", f"PREFIX={PREFIX}")
    assert all(name.startswith(PREFIX[1:]) for name in files_in(tmp_path))
    assert f"libdir={PREFIX}/lib\n" in (tmp_path / PREFIX[1:] / "lib/pkgconfig/argali.pc").read_text()
    make("uninstall", f"DESTDIR={tmp_path}", f"PREFIX={PREFIX}")
    assert files_in(tmp_path) == [str(own_file.relative_to(tmp_path))]
    assert not (tmp_path / PREFIX[1:] / "include/argali").exists()


def test_the_installed_examples_render(prefix, tmp_path):
    scenes = [
        p
        for p in (prefix / "share/argali/scenes").iterdir()
        if p.suffix in (".json", ".s72", ".nff", ".pbrt", ".ssdd")
    ]
    assert {scene.suffix for scene in scenes} >= {".json", ".s72", ".nff"}
    for scene in scenes:
        assert_renders(prefix, scene, tmp_path)


@pytest.mark.parametrize(
    ("library", "table"), [("libargali.so", "--dynamic"), ("libargali.a", "--extern-only")]
)
def test_a_library_exports_just_the_public_api(prefix, library, table):
    headers = "".join(path.read_text() for path in (prefix / "include/argali").iterdir())
    declared = set(re.findall(r"^AG_API [^(;]*?(\w+)\(", headers, re.MULTILINE))
    symbols = output_of("nm", table, "--defined-only", prefix / "lib" / library)
    assert set(re.findall(r"^[0-9a-f]+ \w (\S+)$", symbols, re.MULTILINE)) == declared


@pytest.mark.parametrize("way", ["shared", "static", "c++"])
def test_a_program_builds_with_pkg_config(prefix, tmp_path, way):
    compiler = ["c++", "-x", "c++"] if way == "c++" else ["cc", "-std=c99"]
    if not shutil.which(compiler[0]):
        pytest.skip(f"there is no {compiler[0]}")
    (tmp_path / "client.c").write_text(CLIENT)
    environment = os.environ | {"PKG_CONFIG_PATH": str(prefix / "lib/pkgconfig")}
    query = ["pkg-config", "--cflags", "--libs", *(["--static"] if way == "static" else []), "argali"]
    flags = shlex.split(output_of(*query, env=environment))
    if way == "static":
        flags[flags.index("-largali")] = "-l:libargali.a"
    else:
        environment["LD_LIBRARY_PATH"] = str(prefix / "lib")
    output_of(*compiler, "-Wall", "-Wextra", "-pedantic", "-Werror", "client.c", *flags, cwd=tmp_path)
    version = output_of("pkg-config", "--modversion", "argali", env=environment).strip()
    scene = prefix / "share/argali/scenes/still-life.json"
    assert output_of(tmp_path / "a.out", scene, env=environment) == f"{version} loaded"


def test_the_manual_page_has_an_entry_for_every_option(prefix):
    page = (prefix / "share/man/man1/argali.1").read_text().replace("\\-", "-")
    for command, section in zip(commands(), page.split("\n.SS ")[1:], strict=True):
        assert section.startswith(f"argali {command}")
        assert set(re.findall(r"^\.TP\n\.B (?:-., )?(--[a-z-]+)", section, re.MULTILINE)) == options_of(
            command
        )


def completions(prefix, line):
    script = """. "$1"; shift; COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1))
        _argali "$1" "${COMP_WORDS[-1]}" "${COMP_WORDS[-2]}"; echo "${COMPREPLY[@]}" """
    source = prefix / "share/bash-completion/completions/argali"
    return set(output_of("bash", "-c", script, "-", source, prefix / "bin/argali", *line.split(" ")).split())


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ("re", "render"),
        ("render x.json --res", "--resolution --resume"),
        ("render -i ", "path bdpt vcm auto light whitted"),
        ("render --filter b", "box blackman-harris"),
        ("render --shadows ", "all spec"),
        ("render --aov s", "samples strategies"),
        ("render --camera ", ""),
        ("render -o ", ""),  # Bash then offers files.
    ],
)
def test_completion(prefix, line, expected):
    assert completions(prefix, line) == set(expected.split())


def test_completion_knows_every_option(prefix):
    for command in commands():
        assert completions(prefix, f"{command} --") == options_of(command)


@pytest.mark.skipif(not shutil.which("dpkg-shlibdeps"), reason="needs dpkg-dev")
def test_the_debian_package_renders_outside_the_checkout(tmp_path):
    make("deb", f"DEB_FOLDER={tmp_path}")
    (package,) = tmp_path.glob("argali_*.deb")
    assert "libembree" in output_of("dpkg-deb", "--field", package, "Depends")
    output_of("dpkg-deb", "--extract", package, tmp_path / "root")
    prefix = tmp_path / "root/usr"
    assert_renders(prefix, prefix / "share/argali/scenes/still-life.json", tmp_path)


def test_plain_make_names_what_is_missing_and_installs_nothing(tmp_path):
    (tmp_path / "apt-get").write_text(f"#!/bin/sh\ntouch {tmp_path}/called\n")
    (tmp_path / "apt-get").chmod(0o755)
    command = ["make", "-C", ROOT, f"BUILD={tmp_path}/build", "CPPFLAGS=-nostdinc"]
    environment = {"PATH": f"{tmp_path}:{os.environ['PATH']}"}
    result = subprocess.run(command, env=environment, capture_output=True, text=True)
    assert result.returncode != 0
    assert re.search(r"apt-get install .*libembree-dev libcjson-dev", result.stderr)
    assert not Path(tmp_path / "called").exists()
