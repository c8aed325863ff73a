"""pbrt's spectra, textures, bumps and alpha, on a square that fills the view."""

import numpy as np
import pytest

from support.command import failure, render, run
from support.image_writers import exr, png, tga, write_png
from support.images import srgb_to_linear, write_pfm

SIDE = 8
# The square is 2 wide. Its u runs to the picture's right, and v upwards.
U, V = np.meshgrid((np.arange(SIDE) + 0.5) / SIDE, 1 - (np.arange(SIDE) + 0.5) / SIDE)
SKY = 'LightSource "infinite" '
LUMINANCE = np.array([0.2126729, 0.7151522, 0.0721750])


def square(uvs="0 0 1 0 1 1 0 1"):
    return (
        'Shape "trianglemesh" "point3 P" [-1 -1 0 1 -1 0 1 1 0 -1 1 0] "integer indices" [0 1 2 0 2 3] '
        f'"point2 uv" [{uvs}] '
    )


def scene(folder, world):
    path = folder / "scene.pbrt"
    path.write_text(
        'Scale -1 1 1 LookAt 0 0 3 0 0 0 0 1 0 Camera "orthographic" PixelFilter "box" '
        f'Film "rgb" "integer xresolution" {SIDE} "integer yresolution" {SIDE} WorldBegin\n{world}\n'
    )
    return path


def picture(folder, world, samples=4):
    return render(scene(folder, world), "--spp", samples, "-i", "path").image


def painted(textures):
    """The texture "t", lit so that the radiance is the albedo, with no noise."""
    sun = f'LightSource "distant" "point3 to" [0 0 -1] "float scale" {np.pi} '
    return f'{sun}\n{textures}\nIdentity Material "diffuse" "texture reflectance" "t" {square()}'


def as_grey(float_texture):
    return f'Texture "f" "float" {float_texture} Texture "t" "spectrum" "scale" "texture scale" "f"'


def grey(values):
    return np.repeat(np.broadcast_to(values, U.shape)[..., None], 3, axis=-1)


def chromaticity(rgb):
    xyz = np.array([[0.4124564, 0.3575761, 0.1804375], LUMINANCE, [0.0193339, 0.1191920, 0.9503041]]) @ rgb
    return xyz[:2] / xyz.sum()


@pytest.mark.parametrize(
    ("light", "xy"),
    [  # The CIE's chromaticities.
        ('"spectrum L" "stdillum-A"', (0.44757, 0.40745)),
        ('"blackbody L" 2856', (0.44757, 0.40745)),
        ('"spectrum L" "stdillum-D50"', (0.34567, 0.35850)),
        ('"spectrum L" "stdillum-D65"', (0.31271, 0.32902)),
        ('"spectrum L" "stdillum-F2"', (0.37208, 0.37529)),
        ('"spectrum L" "stdillum-F11"', (0.38052, 0.37713)),
        ('"spectrum L" [300 7 900 7]', (1 / 3, 1 / 3)),
        ('"spectrum L" "flat.spd"', (1 / 3, 1 / 3)),
    ],
)
def test_a_spectral_light_has_its_colour_and_the_luminance_of_its_scale(tmp_path, light, xy):
    (tmp_path / "flat.spd").write_text("# Equal energy.\n300 0.2\n900 0.2\n")
    color = picture(tmp_path, f'{SKY} {light} "float scale" 3', 1)[0, 0]
    assert color @ LUMINANCE == pytest.approx(3, rel=1e-4)
    assert chromaticity(color) == pytest.approx(xy, abs=5e-4)


def test_colour_spaces_are_converted(tmp_path):
    rec2020_to_srgb = [[1.6605, -0.5876, -0.0728], [-0.1246, 1.1329, -0.0083], [-0.0182, -0.1006, 1.1187]]
    color = picture(tmp_path, f'ColorSpace "rec2020" {SKY} "rgb L" [.6 .4 .3]', 1)[0, 0]
    assert color == pytest.approx(np.dot(rec2020_to_srgb, [0.6, 0.4, 0.3]), abs=5e-4)
    white = picture(tmp_path, f'ColorSpace "aces2065-1" {SKY} "rgb L" [1 1 1]', 1)[0, 0]
    assert chromaticity(white) == pytest.approx((0.32168, 0.33767), abs=1e-4)


TEXEL = np.array([[[200, 100, 50, 150]]], np.uint8)
LINEAR = TEXEL[0, 0] / 255
DECODED = srgb_to_linear(LINEAR)
FILES = {
    "rgb.png": png(TEXEL[..., :3]),
    "rgba.png": png(TEXEL),
    "palette.png": png(np.zeros((1, 1, 1), np.uint8), palette=TEXEL[0, :, :3], transparent=b"\x40"),
    "rgb.tga": tga(TEXEL[..., :3]),
    "rgba.exr": exr({name: np.full((1, 1), value) for name, value in zip("RGBA", LINEAR, strict=True)}),
}


@pytest.mark.parametrize(
    ("kind", "file", "settings", "expected"),
    [
        ("spectrum", "rgba.png", "", DECODED[:3]),
        ("spectrum", "rgb.png", '"string encoding" "linear"', LINEAR[:3]),
        ("spectrum", "rgb.png", '"bool gamma" "false"', LINEAR[:3]),
        ("spectrum", "rgb.png", '"string encoding" "gamma 3"', LINEAR[:3] ** 3),
        ("spectrum", "rgb.tga", '"string encoding" "linear"', DECODED[:3]),
        ("spectrum", "rgb.png", '"float scale" 3', np.minimum(3 * DECODED[:3], 1)),
        ("spectrum", "rgb.png", '"float scale" 3 "bool invert" true', np.maximum(1 - 3 * DECODED[:3], 0)),
        ("float", "rgb.png", "", DECODED[:3].mean()),
        ("float", "rgba.png", "", DECODED[3]),
        ("float", "rgba.png", '"string filter" "point"', DECODED[0]),
        ("float", "palette.png", "", DECODED[:3].mean()),
        ("float", "rgba.exr", "", LINEAR[3]),
    ],
)
def test_an_image_is_decoded_as_in_pbrt(tmp_path, kind, file, settings, expected):
    (tmp_path / file).write_bytes(FILES[file])
    image = f'"imagemap" "string filename" "{file}" {settings}'
    world = painted(as_grey(image) if kind == "float" else f'Texture "t" "spectrum" {image}')
    np.testing.assert_allclose(
        picture(tmp_path, world, 1), np.broadcast_to(expected, (SIDE, SIDE, 3)), atol=1e-5
    )


@pytest.mark.parametrize("wrap", ["repeat", "clamp", "black"])
def test_an_image_is_placed_and_wrapped(tmp_path, wrap):
    texels = np.array([[0.1, 0.2], [0.3, 0.4]])
    write_pfm(tmp_path / "a.pfm", texels)
    image = (
        f'"imagemap" "string filename" "a.pfm" "string filter" "point" "string wrap" "{wrap}" '
        '"float uscale" 2 "float udelta" -.5 "float vscale" 2'
    )
    x, y = np.floor(4 * U - 1).astype(int), np.floor(4 * V).astype(int)
    column, row = (x % 2, y % 2) if wrap == "repeat" else (x.clip(0, 1), y.clip(0, 1))
    expected = texels[1 - row, column] * (wrap != "black" or (x == column) & (y == row))
    np.testing.assert_allclose(picture(tmp_path, painted(as_grey(image))), grey(expected), atol=1e-5)


def odd(*coordinates):
    return sum(np.floor(each) for each in coordinates) % 2


def test_textures_nest_each_with_its_own_mapping(tmp_path):
    textures = """
        Texture "a" "float" "checkerboard" "float uscale" 4 "float vscale" -2
            "float tex1" .25 "float tex2" .75
        Texture "b" "spectrum" "checkerboard" "float vscale" 8 "float udelta" .5 "rgb tex2" [.1 .2 .3]
        Texture "c" "spectrum" "scale" "texture tex" "b" "texture scale" "a"
        Texture "d" "spectrum" "constant" "spectrum value" [300 .5 900 .5]
        Texture "t" "spectrum" "mix" "texture tex1" "c" "texture tex2" "d" "texture amount" "a"
    """
    a = grey(0.25 + 0.5 * odd(4 * U, -2 * V))
    b = np.where(grey(odd(U + 0.5, 8 * V)), [0.1, 0.2, 0.3], 1)
    np.testing.assert_allclose(picture(tmp_path, painted(textures)), (1 - a) * a * b + a * 0.5, atol=1e-5)


X, Y = 2 * U - 1, 2 * V - 1


@pytest.mark.parametrize(
    ("matrix", "texture", "expected"),
    [
        (
            "Translate .25 0 -.5 Scale .5 1 1",
            '"checkerboard" "integer dimension" 3',
            1 - odd(2 * X - 0.5, Y, 0.5),
        ),
        (
            "",
            '"checkerboard" "string mapping" "planar" "vector3 v1" [0 4 0] "vector3 v2" [1 0 0]',
            1 - odd(4 * Y, X),
        ),
        ("Rotate 90 0 1 0", '"checkerboard" "string mapping" "cylindrical"', 1 - odd(X)),
        ("", '"bilerp" "string mapping" "spherical"', np.arctan2(Y, X) / (2 * np.pi) % 1),
        ("", '"bilerp" "float v10" .5 "float v01" .25', 0.5 * U * (1 - V) + 0.25 * (1 - U) * V + U * V),
        ("Rotate 90 1 0 0", '"directionmix" "vector3 dir" [4 3 0]', 1 - 0.6),
    ],
)
def test_mappings_and_patterns(tmp_path, matrix, texture, expected):
    """A ramp's pixel is off by its slope times the error of 256 jittered positions."""
    image = picture(tmp_path, painted(f"{matrix} {as_grey(texture)}"), 256)
    np.testing.assert_allclose(image, grey(expected), atol=0.01)


def test_the_first_versions_scale_takes_two_colours(tmp_path):
    textures = 'Texture "t" "color" "scale" "color tex1" [.2 .4 .8] "color tex2" [2 1 .5]'
    np.testing.assert_allclose(picture(tmp_path, painted(textures) + " WorldEnd", 1), 0.4, atol=1e-5)


def test_the_pictures_of_an_unused_material_are_not_read(tmp_path):
    unused = (
        'Texture "t" "spectrum" "imagemap" "string filename" "absent.png" MakeNamedMaterial "m" '
        '"string type" "diffuse" "texture reflectance" "t" "string normalmap" "absent.png"'
    )
    np.testing.assert_allclose(picture(tmp_path, f"{SKY} {unused}"), 1, rtol=1e-5)
    for use in 'NamedMaterial "m"', 'Material "mix" "string materials" ["m" "m"]':
        assert "absent.png" in failure("info", scene(tmp_path, f"{unused} {use} {square()}"))


def test_alpha_is_the_chance_of_meeting_a_shape(tmp_path):
    world = (
        f'{SKY} Texture "a" "float" "checkerboard" "float uscale" 2 "float tex1" .25 "float tex2" 1 '
        f'Material "diffuse" "rgb reflectance" [0 0 0] {square()} "texture alpha" "a"'
    )
    image, samples = picture(tmp_path, world, 256), 256 * SIDE * SIDE / 2
    assert image[U > 0.5].max() == 0
    assert image[U < 0.5].mean() == pytest.approx(0.75, abs=4 * np.sqrt(0.75 * 0.25 / samples))


@pytest.mark.parametrize("integrator", ["path", "bdpt"])
def test_a_lamp_shines_where_a_solid_alpha_covers_it(tmp_path, integrator):
    """Half of a lamp lights the floor as that half alone does."""
    lamp = 'AreaLightSource "diffuse" "bool twosided" true Material "diffuse" "rgb reflectance" [0 0 0] '
    holes = 'Texture "a" "float" "checkerboard" "string mapping" "planar" "vector3 v1" [0 0 0] '
    floor = f"{square()} {holes} {lamp} Translate 0 0 4 "
    whole = render(scene(tmp_path, f'{floor} {square()} "texture alpha" "a"'), "--spp", 256, "-i", integrator)
    half = picture(tmp_path, f"{floor} Translate 0 .5 0 Scale 1 .5 1 {square()}", 256)
    assert whole.image.mean() == pytest.approx(half.mean(), rel=4 / np.sqrt(256 * SIDE * SIDE))


TO_SUN = np.array([1, 2, 3]) / np.sqrt(14)
SLANTING_SUN = f'LightSource "distant" "point3 from" [1 2 3] "point3 to" [0 0 0] "float scale" {2 * np.pi} '
SMOOTH = '"normal N" [0 0 1 0 0 1 0 0 1 0 0 1]'
SLOPE = '"bilerp" "float v00" -1 "float v10" -.6 "float v01" -.8 "float v11" -.4'  # 0.4 u + 0.2 v - 1


def assert_normal(image, normal):
    np.testing.assert_allclose(image, TO_SUN @ normal / np.linalg.norm(normal), atol=2e-3)


@pytest.mark.parametrize(
    ("heights", "shape", "normal"),
    [
        (SLOPE, square(), (-0.2, -0.1, 1)),
        (SLOPE, "ReverseOrientation " + square(), (0.2, 0.1, 1)),
        (SLOPE, f'ObjectBegin "o" {square()} ObjectEnd Scale 2 4 1 ObjectInstance "o"', (-0.1, -0.025, 1)),
        (SLOPE, square("1 0 0 0 0 2 1 2"), (0.2, -0.2, 1)),
        (SLOPE, square("1 0 0 0 0 2 1 2") + SMOOTH, (0.2, 0.1, 1)),  # v is taken for u, turned by a quarter.
        (SLOPE + ' "string mapping" "planar"', "Scale 50 50 1 " + square(), (-0.4, -0.2, 1)),
        ('"imagemap" "string filename" "a.pfm" "float uscale" .25 "float udelta" .4', square(), (-0.1, 0, 1)),
    ],
)
def test_a_bump_map_is_in_world_units(tmp_path, heights, shape, normal):
    write_pfm(tmp_path / "a.pfm", [[-0.5, -0.1]])
    world = (
        f'{SLANTING_SUN} Texture "h" "float" {heights} Material "diffuse" "texture displacement" "h" {shape}'
    )
    assert_normal(picture(tmp_path, world), normal)


@pytest.mark.parametrize(("uvs", "turn"), [("0 0 1 0 1 1 0 1", 1), ("1 0 0 0 0 1 1 1", -1)])
def test_a_normal_map_is_linear_and_never_mirrored(tmp_path, uvs, turn):
    write_png(tmp_path / "n.png", np.array([[[160, 100, 240]]], np.uint8))
    world = f'{SLANTING_SUN} Material "diffuse" "string normalmap" "n.png" {square(uvs)}'
    assert_normal(picture(tmp_path, world), (np.array([160, 100, 240]) / 127.5 - 1) * (turn, turn, 1))


def test_only_textures_in_use_are_read_or_warned_of(tmp_path):
    textures = """
        Texture "absent" "float" "imagemap" "string filename" "absent.png"
        Texture "faces" "spectrum" "ptex" "string filename" "absent.ptx"
        Texture "t" "spectrum" "marble" "float scale" 2
    """
    lines = run("info", scene(tmp_path, painted(textures))).stderr.splitlines()
    assert len(lines) == 1
    assert 'warning: the texture class "marble" is not supported' in lines[0]


def doubling(count):
    chain = "".join(
        f'Texture "{i + 1}" "float" "scale" "texture tex" "{i}" "texture scale" "{i}" ' for i in range(count)
    )
    return (
        f'Texture "0" "float" "checkerboard" {chain} Texture "t" "spectrum" "scale" "texture scale" "{count}"'
    )


@pytest.mark.parametrize(
    ("texture", "words"),
    [
        ('"imagemap" "string filename" "absent.png"', "absent.png"),
        ('"imagemap"', 'needs a "string filename"'),
        ('"imagemap" "string filename" "a.png" "string wrap" "clmap"', 'did you mean "clamp"'),
        ('"imagemap" "string filename" "a.png" "string encoding" "gamma"', '"gamma 2.2"'),
        ('"chequerboard"', 'did you mean "checkerboard"'),
        ('"checkerboard" "integer dimension" 4', "must be 2 or 3"),
        ('"constant" "spectrum value" "metal-Au-et"', 'did you mean "metal-Au-eta"'),
        ('"constant" "spectrum value" [500 1 400 1]', "400 follows 500"),
        ('"constant" "spectrum value" "bad.spd"', "bad.spd:2"),
        ('"scale" "rgb tex" [1e30 1 1] "float scale" 1e30', "too large"),
    ],
)
def test_a_bad_texture_is_an_error_with_its_line(tmp_path, texture, words):
    (tmp_path / "bad.spd").write_text("400 1\n500 much\n")
    line = failure("info", scene(tmp_path, painted(f'Texture "t" "spectrum" {texture}')))
    assert "scene.pbrt:3" in line
    assert words in line


@pytest.mark.parametrize(("count", "words"), [(40, "limit of 256 lookups"), (300, "deeper than the limit")])
def test_nesting_has_limits(tmp_path, count, words):
    assert words in failure("info", scene(tmp_path, painted(doubling(count))))
