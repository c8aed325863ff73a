"""pbrt's directives: where things land, what a block restores, and what a name means."""

import gzip

import numpy as np
import pytest

from support import ssdd
from support.command import failure, info, render, render_to

# Its bounds tell where the three axes went.
CORNER = 'Shape "trianglemesh" "point3 P" [1 0 0  0 2 0  0 0 3]\n'
POINTS = np.diag([1.0, 2.0, 3.0])
SQUARE = 'Shape "trianglemesh" "point3 P" [-1 -1 0  1 -1 0  1 1 0  -1 1 0] "integer indices" [0 1 2  0 2 3]\n'
# From +z, where a pixel is a unit wide and +x is to the right.
VIEW = """Scale -1 1 1 LookAt {x} 0 5  {x} 0 0  0 1 0 Camera "orthographic" "float screenwindow" [-4 4 -1 1]
Film "rgb" "integer xresolution" 8 "integer yresolution" 2 PixelFilter "box" WorldBegin
"""
SKY = 'LightSource "infinite"\n'


def write(folder, text, name="scene.pbrt"):
    path = folder / name
    path.parent.mkdir(exist_ok=True)
    path.write_text(text, encoding="utf-8")
    return path


def assert_lands_at(path, points):
    bounds = info(path)["bounds"]
    np.testing.assert_allclose([bounds["min"], bounds["max"]], [points.min(0), points.max(0)], atol=1e-5)


def row_of(folder, world, *flags, x=0.0):
    """The red of four squares, side by side."""
    image = render(write(folder, VIEW.format(x=x) + world), "--spp", 4, "-j", 1, *flags).image
    return image[..., 0].reshape(2, 4, 2).mean(axis=(0, 2))


def at(place, text=SQUARE):
    return f"AttributeBegin Translate {2 * place - 3} 0 0 {text} AttributeEnd\n"


def lamp(radiance):
    return f'AreaLightSource "diffuse" "rgb L" [{radiance} 0 0] '


@pytest.mark.parametrize(
    ("text", "points"),
    [
        ("Translate 1 2 3 Scale 2 -1 1", POINTS * [2, -1, 1] + [1, 2, 3]),
        ("Scale 2 -1 1 Translate 1 2 3", (POINTS + np.array([1, 2, 3])) * [2, -1, 1]),
        ("Rotate 90 0 0 2", POINTS[:, [1, 0, 2]] * [-1, 1, 1]),
        ("Rotate 120 1 1 1", POINTS[:, [2, 0, 1]]),
        ("Scale 5 5 5 Transform [0 2 0 0  0 0 2 0  2 0 0 0  2 4 6 2]", POINTS[:, [2, 0, 1]] + [1, 2, 3]),
        ("Scale 5 5 5 ConcatTransform [1 0 0 0  0 1 0 0  0 0 1 0  1 0 0 1]", 5 * POINTS + [5, 0, 0]),
        ("LookAt 1 0 0  2 0 0  0 1 0", (POINTS - [1, 0, 0])[:, [2, 1, 0]] * [-1, 1, 1]),
        ("Scale 1 0 1", POINTS * [1, 0, 1]),
        (
            'Translate 1 0 0 CoordinateSystem "a" Identity Scale 9 9 9 CoordSysTransform "a"',
            POINTS + [1, 0, 0],
        ),
        ('CoordSysTransform "camera"', POINTS + [0, 0, -7]),
        ('Scale 9 9 9 CoordSysTransform "world"', POINTS),
        ("AttributeBegin Scale 9 9 9 AttributeEnd TransformBegin Scale 9 9 9 TransformEnd", POINTS),
        ("ActiveTransform EndTime Scale 9 9 9 ActiveTransform StartTime Scale 2 2 2", 2 * POINTS),
    ],
)
def test_transforms(tmp_path, text, points):
    assert_lands_at(
        write(tmp_path, f'Translate 0 0 7 Camera "perspective" WorldBegin {text} {CORNER}'), points
    )


@pytest.mark.parametrize(("directive", "scale"), [("Include", 2), ("Import", 1)])
def test_only_include_changes_the_state_and_paths_start_at_the_first_file(tmp_path, directive, scale):
    write(tmp_path, 'Include "parts/inner.pbrt.gz"', "parts/outer.pbrt")
    (tmp_path / "parts/inner.pbrt.gz").write_bytes(gzip.compress(b'Scale 2 2 2 ObjectBegin "a" ObjectEnd'))
    text = f'WorldBegin {directive} "parts/outer.pbrt" ObjectInstance "a" {CORNER}'
    assert_lands_at(write(tmp_path, text), scale * POINTS)


def test_the_first_file_may_be_compressed_under_any_name(tmp_path):
    path = tmp_path / "scene"
    path.write_bytes(gzip.compress(b"WorldBegin ") + gzip.compress(CORNER.encode()))
    assert_lands_at(path, POINTS)


def test_an_instance_multiplies_the_matrix_of_its_shapes_and_may_come_first(tmp_path):
    text = f'Scale 2 2 2 ObjectInstance "a" Identity Translate 1 0 0 ObjectBegin "a" {CORNER} ObjectEnd'
    assert_lands_at(write(tmp_path, "WorldBegin " + text), 2 * POINTS + [2, 0, 0])


def test_instances_share_their_meshes(tmp_path):
    text = f'WorldBegin ObjectBegin "a" {SQUARE} ObjectEnd ' + 'Translate 3 0 0 ObjectInstance "a"\n' * 5000
    counts = info(write(tmp_path, text))["counts"]
    assert (counts["triangles"], counts["instanced_shapes"], counts["materials"]) == (2, 10_000, 1)


def test_a_block_restores_the_light_and_the_orientation(tmp_path):
    world = lamp(1) + at(0, lamp(2) + SQUARE) + at(1, "ReverseOrientation " + SQUARE) + at(2)
    np.testing.assert_allclose(row_of(tmp_path, world), [2, 0, 1, 0], atol=1e-6)


@pytest.mark.parametrize(("ending", "radiance"), [("", 1), ("WorldEnd", 2)])
def test_only_version_3_has_blocks_for_the_matrix_alone(tmp_path, ending, radiance):
    world = f"{lamp(1)} TransformBegin {lamp(2)} Translate 2 0 0 TransformEnd {at(0)} {ending}"
    np.testing.assert_allclose(row_of(tmp_path, world), [radiance, 0, 0, 0], atol=1e-6)


def test_attribute_stands_in_for_absent_parameters(tmp_path):
    plain = 'AreaLightSource "diffuse" ' + SQUARE
    world = 'Attribute "light" "rgb L" [3 0 0] ' + at(0, plain) + at(1, lamp(2) + SQUARE)
    world += at(2, 'Attribute "light" "rgb L" [9 0 0] "rgb L" [4 0 0] ' + plain) + at(3, plain)
    np.testing.assert_allclose(row_of(tmp_path, world), [3, 2, 4, 3], atol=1e-6)


def test_a_surface_without_media_lies_in_the_cameras(tmp_path):
    fog = 'MakeNamedMedium "fog" "string type" "homogeneous" "rgb sigma_a" [0.2 0 0] "rgb sigma_s" [0 0 0]'
    text = f'{fog} MediumInterface "" "fog" {VIEW.format(x=0)} MediumInterface "" "" {lamp(1)} {SQUARE}'
    image = render(write(tmp_path, text), "--spp", 1, "-j", 1).image
    np.testing.assert_allclose(image[:, 3:5, 0], np.exp(-0.2 * 5), rtol=1e-4)


def matte(name, red):
    return f'MakeNamedMaterial "{name}" "string type" "diffuse" "rgb reflectance" [{red} 0 0]\n'


def assert_albedos(folder, world, albedos, *flags):
    """Under a white sky, a flat diffuse surface shows its albedo."""
    np.testing.assert_allclose(row_of(folder, SKY + world, "--spp", 256, *flags), albedos, atol=0.02)


def test_a_name_may_be_used_before_it_is_defined(tmp_path):
    world = at(0, 'NamedMaterial "a" ' + SQUARE) + at(1)
    world += 'MakeNamedMaterial "a" "string type" "diffuse" "texture reflectance" "t"\n'
    world += 'Texture "t" "spectrum" "constant" "rgb value" [0.2 0 0] Texture "t" "float" "constant"'
    assert_albedos(tmp_path, world, [0.2, 0.5, 1, 1])


def test_the_joined_shapes_of_an_object_keep_their_places_fronts_and_materials(tmp_path):
    """A dense medium lies before the last two, which are therefore black from the front alone."""
    patch = 'Shape "bilinearmesh" "point3 P" [-1 -1 0  1 -1 0  -1 1 0  1 1 0]'
    parts = at(0, matte("a", 0.2) + 'NamedMaterial "a" ' + SQUARE) + at(1, "Scale -1 1 1 " + patch)
    tint = 'MakeNamedMedium "m" "string type" "homogeneous" "rgb sigma_a" [99 99 99] "rgb sigma_s" [0 0 0]'
    parts += tint + ' MediumInterface "" "m" ' + at(2, "Scale 1 -1 1 " + SQUARE)
    parts += at(3, "Scale 1 1 -1 " + SQUARE)
    world = f'ObjectBegin "a" {parts} ObjectEnd ObjectInstance "a"'
    assert_albedos(tmp_path, world, [0.2, 0.5, 0, 0.5])
    assert info(tmp_path / "scene.pbrt")["counts"]["instances"] < 4


def test_in_version_3_a_block_ends_a_redefinition(tmp_path):
    use = 'NamedMaterial "a" ' + SQUARE
    world = matte("a", 0.2) + at(0, use) + at(1, matte("a", 0.7) + use) + at(2, use) + "WorldEnd"
    assert_albedos(tmp_path, world, [0.2, 0.7, 0.2, 1])


@pytest.mark.parametrize("by_matrix", [True, False])
def test_a_far_scene_keeps_its_digits(tmp_path, by_matrix):
    """Floats are 64 apart there."""
    x = 1e9 + 20.25
    corners = " ".join(f"{x + dx} {y} 0" for dx, y in [(-4, -1), (-1.5, -1), (-1.5, 1), (-4, 1)])
    written = f'Shape "trianglemesh" "point3 P" [{corners}] "integer indices" [0 1 2  0 2 3]'
    shape = f"Translate {x - 2.75} 0 0 Scale 1.25 1 1 {SQUARE}" if by_matrix else written
    np.testing.assert_allclose(
        row_of(tmp_path, lamp(1) + shape, "--spp", 64, x=x), [1, 0.25, 0, 0], atol=0.01
    )


def test_a_checkpoint_notices_a_change_in_an_included_file(tmp_path):
    write(tmp_path, lamp(1) + SQUARE, "part.pbrt")
    scene, checkpoint = write(tmp_path, VIEW.format(x=0) + 'Include "part.pbrt"'), tmp_path / "a.checkpoint"
    flags = "--checkpoint", checkpoint, "-j", 1
    render_to(tmp_path / "a.pfm", scene, "--spp", 2, *flags)
    write(tmp_path, lamp(2) + SQUARE, "part.pbrt")
    assert "material data differ" in failure(
        "render", scene, "-q", "-o", tmp_path / "a.pfm", "--spp", 4, "--resume", *flags
    )


def test_materials_have_names_by_which_they_are_replaced(tmp_path):
    world = at(0) + 'Material "diffuse" ' + at(1) + matte("paint", 0.1) + 'NamedMaterial "paint" ' + at(2)
    scene = write(tmp_path, VIEW.format(x=0) + world)
    assert [material["name"] for material in info(scene)["materials"]] == ["default", "diffuse1", "paint"]
    table = ssdd.write(tmp_path / "a.ssdd", ssdd.uniform("brdf", [0.8 / np.pi] * 3))
    assert_albedos(tmp_path, world, [0.5, 0.8, 0.1, 1], "--material", f"diffuse1={table}")
