"""pbrt's shapes: their fronts, texture coordinates, areas and refinement, against closed forms."""

import gzip
import math

import numpy as np
import pytest

from support import ply
from support.command import failure, info, render, render_exr
from support.images import write_pfm

BLACK = 'Material "diffuse" "rgb reflectance" [0 0 0]'
LAMP = f'{BLACK} AreaLightSource "diffuse"'
CORNERS = '"point3 P" [-3 -3 0  3 -3 0  0 6 0]'  # Counterclockwise, from +z.
TRIANGLE = f'Shape "trianglemesh" {CORNERS}'
PATCH = 'Shape "bilinearmesh" "point3 P" [-1 -1 0  1 -1 0  -1 1 0  1 1 0]'
OCTAHEDRON = (
    '"point3 P" [1 0 0  -1 0 0  0 1 0  0 -1 0  0 0 1  0 0 -1] '
    '"integer indices" [0 2 4  2 1 4  1 3 4  3 0 4  2 0 5  1 2 5  3 1 5  0 3 5]'
)
SQUARE = [(-1, -1, 0, 0, 0), (1, -1, 0, 1, 0), (1, 1, 0, 1, 1), (-1, 1, 0, 0, 1)]


def write(folder, world, at=(0, 0), half=1.0, side=1, camera="0 0 9  0 0 0  0 1 0"):
    """By default it looks down the z axis at a square around `at`, with +x to the right."""
    x, y = at
    path = folder / "scene.pbrt"
    path.write_text(
        f'Scale -1 1 1 LookAt {camera} Camera "orthographic" '
        f'"float screenwindow" [{x - half} {x + half} {y - half} {y + half}]\n'
        f'Film "rgb" "integer xresolution" {side} "integer yresolution" {side} PixelFilter "box"\n'
        f"WorldBegin\n{world}\n"
    )
    return path


def write_ply(path, faces=((0, 1, 2, 3),), vertices=SQUARE, encoding="binary_little_endian"):
    vertex = ("float x, float y, float z, float u, float v", vertices)
    return ply.write(
        path, encoding, vertex=vertex, face=("list uchar int vertex_indices", [[f] for f in faces])
    )


def emission(folder, world, at=(0.3, 0.2)):
    return render(write(folder, world, at, 1e-4), "--max-depth", 0, "-s", 1, "-j", 1).image[0, 0]


def layer(scene, name, channels, samples=1):
    exr, _ = render_exr(scene, "--aov", name, "--max-depth", 0, "-s", samples, "-j", 1)
    return np.dstack([exr.channels[f"{name}.{channel}"] for channel in channels])


def write_ramps(folder):
    """Red is u and green is v, away from the border."""
    steps = (np.arange(64) + 0.5) / 64
    write_pfm(folder / "ramps.pfm", np.dstack([*np.meshgrid(steps, steps[::-1]), np.zeros((64, 64))]))


def counts(folder, world):
    return info(write(folder, world))["counts"]


def normals(count, z):
    return f'"normal N" [{f"0 0 {z} " * count}]'


@pytest.mark.parametrize(
    ("shape", "faces_up"),
    [
        (TRIANGLE, True),
        (f'{TRIANGLE} "integer indices" [0 2 1]', False),
        (f"Scale -1 1 1 {TRIANGLE}", True),
        (f"Scale 1 1 -1 {TRIANGLE}", False),
        (f"{TRIANGLE} {normals(3, -2)}", False),
        (f'{TRIANGLE} {normals(3, 2)} "integer indices" [0 2 1]', True),
        (f"Scale -1 1 1 {TRIANGLE} {normals(3, 1)}", True),
        (PATCH, True),
        (f"{PATCH} {normals(4, -1)}", False),
        ('Shape "plymesh" "string filename" "square.ply"', True),
        (f'Shape "loopsubdiv" {CORNERS} "integer indices" [0 1 2]', False),
        ('Shape "heightfield" "integer nu" 2 "integer nv" 2 "float Pz" [0 0 0 0]', True),
        ('Shape "disk"', True),
        ('Shape "sphere"', True),
        ('Scale -1 1 1 Shape "sphere"', True),
        ('Shape "sphere" "float zmin" 0', True),
        ('Rotate 90 1 0 0 Shape "cylinder"', True),
        ('Shape "cone"', True),
        ('Shape "paraboloid"', False),
    ],
)
def test_only_the_front_emits(tmp_path, shape, faces_up):
    write_ply(tmp_path / "square.ply")
    assert emission(tmp_path, f"{LAMP} {shape}") == pytest.approx([faces_up] * 3)
    assert emission(tmp_path, f"{LAMP} ReverseOrientation {shape}") == pytest.approx([not faces_up] * 3)


PHI, R = math.atan2(0.4, -0.3) / (2 * math.pi), 0.5  # Of the point (-0.3, 0.4).
LATITUDE = math.acos(R)


@pytest.mark.parametrize(
    ("shape", "uv"),
    [
        (TRIANGLE, (1 - (1 - 3.4 / 9) / 2 - 0.05, 3.4 / 9)),
        (PATCH, (0.35, 0.7)),
        (f'{PATCH} "point2 uv" [0 0  0 1  1 0  1 1]', (0.7, 0.35)),
        ('Shape "sphere"', (PHI, 0.5 + LATITUDE / math.pi)),
        ('Shape "sphere" "float phimax" 180 "float zmin" 0', (2 * PHI, 2 * LATITUDE / math.pi)),
        ('Shape "disk" "float radius" 2 "float innerradius" 0.25', (PHI, 1.5 / 1.75)),
        ('Rotate -90 1 0 0 Shape "cylinder"', (math.atan2(-math.sqrt(0.91), -0.3) / (2 * math.pi) + 1, 0.7)),
        ('Shape "cone" "float radius" 2', (PHI, 0.75)),
        ('Shape "paraboloid" "float zmax" 3', (PHI, R**2)),
    ],
)
def test_texture_coordinates(tmp_path, shape, uv):
    """A material's texture and a lamp's, for which a cylinder or a cone is a mesh."""
    write_ramps(tmp_path)
    texture = 'Texture "t" "spectrum" "imagemap" "string filename" "ramps.pfm"'
    world = f'LightSource "infinite" {texture} Material "diffuse" "texture reflectance" "t" {shape}'
    albedo = layer(write(tmp_path, world, (-0.3, 0.4), 1e-4), "albedo", "RG")
    assert albedo[0, 0] == pytest.approx(uv, abs=1e-3)
    lamp = f'{LAMP} "string filename" "ramps.pfm" "bool twosided" true {shape}'
    assert emission(tmp_path, lamp, (-0.3, 0.4))[:2] == pytest.approx(uv, abs=1e-3)


@pytest.mark.parametrize(
    ("shape", "share"),
    [
        ('ReverseOrientation Shape "disk" "float height" 2', 1 / 5),
        ('"bool twosided" true Shape "disk" "float height" 2 "float innerradius" 0.5', 1 / 5 - 1 / 17),
        ('"bool twosided" true Shape "disk" "float height" 2 "float phimax" 90', 1 / 20),
        ('"bool twosided" true Translate 0 0 3 Shape "sphere"', 1 / 9),
        ('ReverseOrientation Shape "sphere" "float radius" 2 "float zmin" 1', 3 / 4),
        ('ReverseOrientation Shape "cylinder" "float zmin" 1 "float zmax" 2', 1 / 2 - 1 / 5),
        ('Translate 0 0 3 Shape "sphere" "float alpha" 0.5', 1 / 18),
    ],
)
def test_lamps_fill_their_share_of_the_sky(tmp_path, shape, share):
    """A cap of half-angle a above a white floor gives it the radiance sin^2 a."""
    floor = f'Material "diffuse" "rgb reflectance" [1 1 1] {PATCH}'
    scene = write(tmp_path, f"{floor} {LAMP} {shape}", half=1e-4, side=4, camera="0 0 .1  0 0 0  0 1 0")
    pixels = render(scene, "--max-depth", 1, "-s", 1024, "-j", 1).image[..., 0]
    assert pixels.mean() == pytest.approx(share, abs=5 * pixels.std() / 4 + 3e-4 * share)


def test_whole_quadrics_are_exact(tmp_path):
    found = counts(tmp_path, 'Shape "sphere" Shape "cylinder" ReverseOrientation Shape "sphere" Shape "cone"')
    assert (found["spheres"], found["cones"], found["triangles"]) == (2, 2, 0)


@pytest.mark.parametrize("turn", ["ReverseOrientation", "Scale 1 1 -1"])
def test_a_sphere_of_glass_can_be_a_bubble(tmp_path, turn):
    """From the dense side, rays beyond the critical angle are all reflected: here, down to the lamp."""
    lamp = f"AttributeBegin {LAMP} Translate 50 0 -40 Scale 49 49 1 {PATCH} AttributeEnd"
    scene = write(tmp_path, f'{lamp} Material "dielectric" {turn} Shape "sphere"', (0.9, 0), 1e-4)
    assert render(scene, "-s", 16, "-j", 1).image == pytest.approx(1)


@pytest.mark.parametrize("levels", [0, 1, 3])
def test_loop_subdivision_ends_on_the_limit_surface(tmp_path, levels):
    """At a vertex of valence 4 the limit weighs each neighbour by 1/8, which halves an octahedron."""
    world = f'Shape "loopsubdiv" {OCTAHEDRON} "integer levels" {levels}'
    scene = write(tmp_path, world, half=1e-5)
    assert info(scene)["counts"]["triangles"] == 8 * 4**levels
    assert info(scene)["bounds"]["max"] == pytest.approx([0.5] * 3)
    assert abs(layer(scene, "normal", "XYZ")[0, 0]) == pytest.approx([0, 0, 1], abs=1e-3)


def test_loop_subdivision_takes_any_triangles(tmp_path):
    """An edge with three faces, a face with no area, one that is wound the other way, and a lone vertex."""
    points = '"point3 P" [0 0 0  1 0 0  0 1 0  0 -1 0  0 0 1  1 1 0  9 9 9]'
    world = f'Shape "loopsubdiv" {points} "integer indices" [0 1 2  1 0 3  0 1 4  3 3 3  1 2 5]'
    assert render(write(tmp_path, world, side=8), "-s", 1).stats["rays"]["camera_hits"] > 0


def test_displacement_follows_the_texture_in_object_space(tmp_path):
    """The height is u = (x + 1) / 2, before the matrix doubles everything."""
    steps = (np.arange(64) + 0.5) / 64
    write_pfm(tmp_path / "ramp.pfm", np.tile(steps[None, :, None], (2, 1, 3)))
    write_ply(tmp_path / "square.ply")
    world = (
        'Texture "h" "float" "imagemap" "string filename" "ramp.pfm" "string wrap" "clamp" Scale 2 2 2 '
        'Shape "plymesh" "string filename" "square.ply" "texture displacement" "h" "float edgelength" 0.6'
    )
    scene = write(tmp_path, world, (0.3, 0.2), 1e-4)
    assert info(scene)["counts"]["triangles"] == 256  # The diagonal of 5.66 is halved in square seven times.
    assert layer(scene, "normal", "XYZ")[0, 0] == pytest.approx(np.array([-1, 0, 2]) / 5**0.5, abs=1e-3)
    assert info(scene)["bounds"]["max"][2] == pytest.approx(2 * steps[-1], abs=1e-3)


@pytest.mark.parametrize("encoding", ply.ENCODINGS)
def test_a_ply_may_be_compressed(tmp_path, encoding):
    plain = write_ply(tmp_path / "square.ply", [(0, 1, 2), (0, 1, 2, 3), (0, 2, 3)], encoding=encoding)
    (tmp_path / "packed.ply.gz").write_bytes(gzip.compress(plain.read_bytes()))
    found = counts(tmp_path, 'Shape "plymesh" "string filename" "packed.ply.gz"')
    assert (found["triangles"], found["quads"]) == (2, 1)


def test_shapes_that_are_alike_share_a_mesh(tmp_path):
    write_ply(tmp_path / "many.ply", vertices=SQUARE * 20)
    shapes = 'Shape "plymesh" "string filename" "many.ply" Translate 0 0 1 Shape "disk" "float radius" {} '
    found = counts(tmp_path, "ReverseOrientation " + "".join(shapes.format(r) for r in (1, 2, 4)))
    assert (found["meshes"], found["instances"]) == (2, 6)


@pytest.mark.parametrize(
    "points",
    [
        '"point3 P" [-1 0 0  -.5 0 0  .5 0 0  1 0 0]',
        '"integer degree" 2 "point3 P" [-1 0 0  -.5 0 0  0 0 0  .5 0 0  1 0 0]',
        '"string basis" "bspline" "point3 P" [-2 0 0  -1 0 0  0 0 0  1 0 0  2 0 0]',
        '"string basis" "bspline" "integer degree" 2 "point3 P" [-2 0 0  0 0 0  2 0 0]',
    ],
)
def test_a_curve_covers_its_length_times_its_width(tmp_path, points):
    scene = write(tmp_path, f'Shape "curve" {points} "float width" 1', half=2, side=8)
    exr, stats = render_exr(scene, "--alpha", "--max-depth", 0, "-s", 4, "-j", 1)
    assert exr.channels["A"] == pytest.approx(np.pad(np.ones((2, 4)), ((3, 3), (2, 2))))
    assert stats["stderr"].count("round tubes") == 1


def test_curves_in_a_row_share_a_mesh(tmp_path):
    curve = 'Shape "curve" "point3 P" [0 0 0  1 0 0  2 0 0  3 0 0] '
    in_object = f'ObjectBegin "tuft" {curve * 2} ObjectEnd ObjectInstance "tuft"'
    world = f"{curve * 3} {in_object} {curve} {BLACK} {curve * 2} Translate 0 1 0 {curve}"
    counts = info(write(tmp_path, world))["counts"]
    assert (counts["meshes"], counts["cones"]) == (5, 4 * 9)


@pytest.mark.parametrize(
    ("shape", "words"),
    [
        (f"{TRIANGLE} {normals(2, 1)}", 'skipping "N"'),
        (f'{TRIANGLE} "integer indices" [0 1 2 0]', "no whole face"),
        ('Shape "plymesh" "string filename" "five.ply"', "more than four corners"),
        ('Shape "disk" "float innerradius" 1', "no area"),
        ('Shape "sphere" "float zmin" 1', "no area"),
        ('Shape "nurbs" "integer nu" 2', "skipping NURBS"),
    ],
)
def test_what_is_skipped_draws_one_warning(tmp_path, shape, words):
    write_ply(tmp_path / "five.ply", [(0, 1, 2, 3, 0)])
    scene = write(tmp_path, f'LightSource "infinite" Shape "sphere" Translate 0 0 2 {shape}')
    warnings = [line for line in render(scene, "-s", 1).stats["stderr"].splitlines() if "warning" in line]
    assert len(warnings) == 1
    assert words in warnings[0]


@pytest.mark.parametrize(
    ("shape", "words"),
    [
        ('Shape "trianglemesh"', '"point3 P"'),
        ('Shape "bilinearmesh" ' + CORNERS, '"integer indices"'),
        (f'{TRIANGLE} "integer indices" [0 1 3]', "vertex 3, but there are 3"),
        (f'Shape "loopsubdiv" {CORNERS} "integer indices" [0 1 -1]', "vertex -1"),
        ('Shape "sphere" "float radius" -1', "negative"),
        ('Shape "sphear"', 'did you mean "sphere"'),
        ('Shape "plymesh" "string filename" "none.ply"', "none.ply"),
        ('Shape "plymesh" "string filename" "bad.ply"', "out of range"),
        ('Shape "heightfield" "integer nu" 65536 "integer nv" 65536 "float Pz" []', '"Pz"'),
        (f'Shape "curve" {CORNERS}', "needs 4 points"),
    ],
)
def test_bad_shapes_are_named(tmp_path, shape, words):
    write_ply(tmp_path / "bad.ply", [(0, 1, 4)])
    line = failure("info", write(tmp_path, shape))
    assert "scene.pbrt:4:" in line
    assert words in line
