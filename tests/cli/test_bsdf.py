"""Reading SSDD files: `argali bsdf` and `argali info`."""

import struct

import numpy as np
import pytest

from support import ssdd
from support.command import failure, info, run
from support.images import read_png
from support.ssdd import BILATERAL, BOTH, Grid, steps

HEADER = "type,wi_x,wi_y,wi_z,wo_x,wo_y,wo_z,r,g,b"
UP = [(0, 0, 1)]


def evaluate(table, part, lights, viewers):
    rows = table.with_suffix(".csv")
    rows.write_text("".join(",".join([part, *map(str, row)]) + "\n" for row in np.hstack([lights, viewers])))
    lines = run("bsdf", table, "--eval", rows).stdout.splitlines()
    assert lines[0] == HEADER
    return np.loadtxt(lines[1:], delimiter=",", usecols=(7, 8, 9), ndmin=2)


POLAR, OUTGOING, TURNS = np.array([5, 20, 50.0]), np.array([3, 10, 35.0]), np.array([10, 100, 170, 300.0])


@pytest.mark.parametrize("binary", [False, True])
@pytest.mark.parametrize("param1", [None, TURNS], ids=["isotropic", "anisotropic"])
@pytest.mark.parametrize(
    ("coordinates", "offsets"),
    [
        ("spherical", None),
        ("half_difference", None),
        ("specular", None),
        ("specular", -POLAR / 3),
        ("distorted_spherical", -POLAR / 3),
    ],
)
def test_values_are_multilinear_in_the_angles(tmp_path, coordinates, offsets, param1, binary):
    """Each axis gets a node between two others, whose value is then a known mean."""
    grid = Grid(coordinates, POLAR, OUTGOING, TURNS, param1, offsets)
    values = np.random.default_rng(1).uniform(1, 2, (4, 3, 1 if param1 is None else 4, 3, 3))
    part = "brdf" if offsets is None else "btdf"
    table = ssdd.write(tmp_path / "t.ssdd", grid.block(values.reshape(-1, 3), part), binary=binary)

    def between(array, axis=0):
        if array is None or array.shape[axis] == 1:
            return array
        return 0.75 * np.delete(array, -1, axis) + 0.25 * np.delete(array, 0, axis)

    lights, viewers = Grid(coordinates, *map(between, (POLAR, OUTGOING, TURNS, param1, offsets))).directions()
    for axis in range(4):
        values = between(values, axis)
    viewers[:, 2] *= 1 if part == "brdf" else -1
    np.testing.assert_allclose(evaluate(table, part, lights, viewers), values.reshape(-1, 3), rtol=1e-4)


@pytest.mark.parametrize(
    ("reductions", "end", "folded"),
    [
        (BILATERAL, 180, [30, 120, 150, 60]),
        ("reciprocity", 180, [30, 120, 30, 120]),
        (BOTH, 90, [30, 60, 30, 60]),
    ],
)
def test_reductions_fold_the_last_axis(tmp_path, reductions, end, folded):
    grid = Grid("half_difference", [20], [30], [0, end], reductions=reductions)
    table = ssdd.write(tmp_path / "t.ssdd", grid.block(np.array([[0.0], [end]])))
    lights, viewers = Grid("half_difference", [20], [30], [30, 120, 210, 300]).directions()
    np.testing.assert_allclose(evaluate(table, "brdf", lights, viewers)[:, 0], folded, rtol=1e-5)


def test_short_lists_extrapolate_down_to_zero(tmp_path):
    table = ssdd.write(tmp_path / "t.ssdd", ssdd.specular("specular_reflectance", [20, 40], [0.4, 0.2]))
    values = evaluate(table, "specular_reflectance", ssdd.direction([0, 50, 80], 0), np.zeros((3, 3)))
    np.testing.assert_allclose(values[:, 1], [0.6, 0.1, 0], atol=1e-6)


@pytest.mark.parametrize(
    ("entries", "white", "tolerance"),
    [
        ({"COLOR_MODEL": "xyz"}, [0.95047, 1, 1.08883], 1e-4),
        ({"COLOR_MODEL": "spectrum", "WAVELENGTH_LIST": np.arange(360, 831, 5)}, [1] * 95, 1e-3),
    ],
)
def test_d65_is_white(tmp_path, entries, white, tolerance):
    block = ssdd.uniform("brdf", white)
    block.entries |= entries
    np.testing.assert_allclose(evaluate(ssdd.write(tmp_path / "t.ssdd", block), "brdf", UP, UP), 1, tolerance)


LINES = [
    "VERSION 0.2",
    "DATA_TYPE brdf",
    "COLOR_MODEL monochrome",
    "PARAM_TYPE spherical_coordinate_system",
    "PARAM0_LIST 0 45 90",
    "PARAM2_LIST 0",
    "PARAM3_LIST 0",
    "DATA ascii",
    "0.1",
    "0.2",
    "0.3",
]


@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_text_may_be_saved_by_any_editor(tmp_path, ending, encoding):
    table = tmp_path / "t.ssdd"
    table.write_bytes(ending.join(["#comment", *LINES[:9], "", "# 45", *LINES[9:]]).encode(encoding))
    assert evaluate(table, "brdf", [(1, 0, 1)], UP)[0, 0] == pytest.approx(0.2)


@pytest.mark.parametrize(
    ("line", "text", "place", "cause"),
    [
        (11, "", ":10:", "ends after 2 rows"),
        (11, "0.3\n0.4", ":12:", "more than the 3 rows"),
        (10, "nan", ":10:", "nan"),
        (10, "0.2 0.2", ":10:", "2 numbers"),
        (5, "PARAM0_LIST 0 90 45", ":5:", "must ascend"),
        (6, "", ":8:", "no PARAM2_LIST"),
        (4, "", ":8:", "no PARAM_TYPE"),
        (3, "", ":8:", "no COLOR_MODEL"),
        (3, "COLOR_MODEL spectrum", ":8:", "no WAVELENGTH_LIST"),
        (3, "COLOR_MODEL cmyk", ":3:", "monochrome, rgb, xyz, spectrum"),
        (1, "", ":2:", "VERSION"),
    ],
)
def test_bad_text_is_refused_at_its_line(tmp_path, line, text, place, cause):
    table = tmp_path / "bad.ssdd"
    table.write_text("\n".join([*LINES[: line - 1], text, *LINES[line:]]))
    message = failure("info", table)
    assert f"bad.ssdd{place}" in message
    assert cause in message


@pytest.mark.parametrize(
    ("values", "fault", "cause"),
    [
        ([0.1, 0.2], 8, "ends after 8 bytes"),
        ([0.1, np.nan, 0.3], 4, "NaN"),
        ([0.1] * 4, 12, "expected DATA_TYPE"),
    ],
)
def test_bad_binary_data_is_refused_at_its_offset(tmp_path, values, fault, cause):
    head = "\n".join([*LINES[:7], "DATA binary\n"]).encode()
    table = tmp_path / "bad.ssdd"
    table.write_bytes(head + struct.pack(f"<{len(values)}f", *values))
    message = failure("info", table)
    assert f" {len(head) + fault}" in message
    assert cause in message


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("brfd,0,0,1,0,0,1", 'did you mean "brdf"'),
        ("brdf,0,0,1", "4 columns"),
        ("brdf,0,0,1,0,x,1", "wo_y"),
        ("brdf,0,0,0,0,0,1", "no direction"),
    ],
)
def test_bad_directions_are_refused_at_their_line(tmp_path, row, cause):
    table = ssdd.write(tmp_path / "t.ssdd", ssdd.uniform("brdf", 0.1))
    (tmp_path / "rows.csv").write_text(f"{HEADER}\n{row}\n")
    message = failure("bsdf", table, "--eval", tmp_path / "rows.csv")
    assert "rows.csv:2:" in message
    assert cause in message


def test_info_shows_blocks_metadata_and_albedo(tmp_path):
    """f = cos(viewer) has the albedo 2 pi / 3."""
    grid = Grid("spherical", [0], steps(91, 90), [0])
    glow = grid.tabulate(lambda _, viewer: viewer[:, 2:] * [0.3, 0.2, 0.1], "btdf", NAME='Gerät "7"')
    table = ssdd.write(tmp_path / "t.ssdd", glow, ssdd.specular("specular_reflectance", [0, 90], [0, 0.3]))
    report = info(table)
    assert report["format"] == "SSDD"
    assert report["metadata"]["VERSION"] == "0.3"
    assert list(report["blocks"]) == ["btdf", "specular_reflectance"]
    btdf, mirror = report["blocks"].values()
    assert btdf["metadata"]["NAME"] == 'Gerät "7"'
    assert [axis["count"] for axis in btdf["axes"]] == [1, 1, 91, 1]
    for entry in btdf["albedo"]:
        np.testing.assert_allclose(entry["rgb"], np.array([0.3, 0.2, 0.1]) * 2 * np.pi / 3, rtol=2e-3)
    for entry in mirror["albedo"]:
        np.testing.assert_allclose(entry["rgb"], entry["degrees"] / 300, atol=1e-5)
    assert 'Gerät "7"' in run("info", table).stdout


@pytest.mark.parametrize(("reflected", "warns"), [(0.5, False), (0.55, True)])
def test_gaining_energy_draws_a_warning(tmp_path, reflected, warns):
    blocks = ssdd.uniform("btdf", 0.5 / np.pi), ssdd.uniform("specular_reflectance", reflected)
    assert ("gains energy" in run("info", ssdd.write(tmp_path / "t.ssdd", *blocks)).stderr) == warns


def test_the_plot_shows_the_peak_in_the_mirror_direction(tmp_path):
    grid = Grid("half_difference", steps(30, 90, 2), ssdd.grazing_steps(12), [90])
    table = ssdd.write(tmp_path / "t.ssdd", grid.tabulate(ssdd.ggx(0.05, 0.5)))
    run("bsdf", table, "--plot", tmp_path / "plot.png", "--angles", "45")
    picture = read_png(tmp_path / "plot.png").sum(axis=2)
    map_below_the_polar_plot = picture[338 : 338 + 264]
    y, x = np.unravel_index(map_below_the_polar_plot.argmax(), (264, 264))
    assert np.hypot(x - (132 + 60), y - 132) < 6


@pytest.mark.parametrize("flags", [[], ["--angles", "10"], ["--plot", "p.png", "--angles", "91"]])
def test_wrong_usage(tmp_path, flags):
    table = ssdd.write(tmp_path / "t.ssdd", ssdd.uniform("brdf", 0.1))
    run("bsdf", table, *flags, status=2, cwd=tmp_path)
