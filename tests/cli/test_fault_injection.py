"""The library in a locale with decimal commas, and when an allocation fails. See fault_injection.c."""

import os
import struct

import pytest

from support.command import ARGALI, run
from support.samples import SAMPLES, ssdd_sample

FAULT_INJECTION = ARGALI.parent / "tests" / "argali-fault-injection"
ALLOCATIONS_TRIED = int(os.environ.get("ALLOCATIONS_TRIED", "12"))  # For each command, evenly spread.
SMALL = "--spp", 2, "-r", "8x8", "-j", 1, "-q"


def run_with(variables, *arguments, status=0):
    return run(*arguments, executable=FAULT_INJECTION, env=os.environ | variables, status=status)


@pytest.fixture(scope="module")
def decimal_commas(tmp_path_factory):
    """German if it is installed, or else a locale in glibc's file format that has German numbers."""
    german = {"FAULT_INJECTION_LOCALE": "1", "LC_ALL": "de_DE.UTF-8"}
    if run_with(german, "--version", status=None).returncode == 0:
        return german
    folder = tmp_path_factory.mktemp("locales")
    (folder / "comma").mkdir()
    items = [b",", b".", b"\3\3", struct.pack("I", ord(",")), struct.pack("I", ord(".")), b"UTF-8"]
    header = struct.pack("8I", 0x20031114, len(items), *range(32, 32 + 8 * len(items), 8))
    (folder / "comma" / "LC_NUMERIC").write_bytes(header + b"".join(item.ljust(8, b"\0") for item in items))
    return {
        "FAULT_INJECTION_LOCALE": "1",
        "LOCPATH": str(folder),
        "LC_ALL": "",
        "LANG": "C",
        "LC_NUMERIC": "comma",
    }


@pytest.mark.parametrize("kind", SAMPLES)
def test_a_scene_gives_the_same_bytes_in_any_locale(tmp_path, decimal_commas, kind):
    scene = SAMPLES[kind](tmp_path).path
    outputs = [tmp_path / name for name in ("a.pfm", "a.hdr", "a.png")]

    def results(variables):
        run_with(variables, "render", scene, *SMALL, *(word for path in outputs for word in ("-o", path)))
        texts = [("info", scene), ("info", scene, "--json"), ("diff", *outputs[:2], "--tolerance", 1)]
        return [path.read_bytes() for path in outputs], [run_with(variables, *each).stdout for each in texts]

    assert results(decimal_commas) == results({})


def test_values_and_errors_have_decimal_points_in_any_locale(tmp_path, decimal_commas):
    directions = tmp_path / "a.csv"
    directions.write_text("brdf,0.6,0,0.8,-0.28,0,0.96\n")
    arguments = "bsdf", ssdd_sample(tmp_path).path, "--eval", directions
    assert run_with(decimal_commas, *arguments).stdout == run(*arguments).stdout
    (tmp_path / "a.nff").write_text("v from 0 0 1 at 0 0 0 up 0 1 0 angle 45 hither 1 resolution 1.5 1\n")
    assert "1.5" in run_with(decimal_commas, "info", tmp_path / "a.nff", status=1).stderr


def check_failed_allocations(*arguments, output=None, trouble=1):
    counted = run_with({"FAULT_INJECTION_ALLOCATION": "0"}, *arguments)
    count, errors = int(counted.stderr.split()[-1]), 0
    expected = output and output.read_bytes()
    for number in range(1, count + 1, max(count // ALLOCATIONS_TRIED, 1)):
        result = run_with({"FAULT_INJECTION_ALLOCATION": str(number)}, *arguments, status=None)
        context = f"allocation {number} of {arguments}: {result.stderr}"
        assert result.returncode in (0, trouble), context
        assert "memory" in result.stderr if result.returncode else result.stdout == counted.stdout, context
        assert not output or output.read_bytes() == expected, context
        errors += result.returncode
    assert errors > 0


@pytest.mark.parametrize(
    ("kind", "integrator"), [("mufflon", "bdpt"), ("s72", "path"), ("nff", "whitted"), ("ssdd", "light")]
)
def test_a_failed_allocation_in_a_render_is_an_error_or_does_no_harm(tmp_path, kind, integrator):
    scene, picture = SAMPLES[kind](tmp_path).path, tmp_path / "a.pfm"
    outputs = "-o", picture, "-o", tmp_path / "a.exr", "-o", tmp_path / "a.png", "--stats", tmp_path / "a.out"
    check_failed_allocations("render", scene, *SMALL, "-i", integrator, *outputs, output=picture)


@pytest.mark.parametrize("flags", ["-i vcm --guiding", "-i auto --max-depth 2"])
def test_a_failed_allocation_in_shared_state_is_an_error_or_does_no_harm(tmp_path, flags):
    scene, picture = SAMPLES["mufflon"](tmp_path).path, tmp_path / "a.pfm"
    check_failed_allocations("render", scene, *SMALL, *flags.split(), "-o", picture, output=picture)


def test_a_failed_allocation_in_other_commands_is_an_error_or_does_no_harm(tmp_path):
    scene = SAMPLES["mufflon"](tmp_path).path
    image, checkpoint, paths, merged = (tmp_path / name for name in ("a.exr", "a.ckpt", "a.aspaths", "b.pfm"))
    outputs = "-o", image, "--aov", "variance", "--checkpoint", checkpoint, "--paths", paths
    check_failed_allocations("render", scene, *SMALL, *outputs)
    run("render", scene, *SMALL, *outputs)
    check_failed_allocations("merge", checkpoint, "-o", merged, output=merged)
    check_failed_allocations("diff", image, merged, "-o", tmp_path / "d.png", trouble=2)
    check_failed_allocations("paths", paths, "--json")
    check_failed_allocations("info", scene, "--json")
