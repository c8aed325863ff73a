"""pbrt's materials and media, against closed forms and a random walk."""

import numpy as np
import pytest

from support import layers
from support.command import failure, render, run
from support.layers import fresnel, ggx_reflection
from support.sanitizers import only_statistics
from support.statistics import over_seeds

PLANE = 'Shape "bilinearmesh" "point3 P" [-9 -9 0  9 -9 0  -9 9 0  9 9 0]'
SKY = 'LightSource "infinite"'
ALPHA_ITSELF = '"bool remaproughness" false'
INK = (
    'MakeNamedMedium "ink" "string type" "homogeneous" "float scale" 2 '
    '"rgb sigma_a" [0.1 0.2 0.4] "rgb sigma_s" [0 0 0]'
)
ABSORPTION = np.array([0.2, 0.4, 0.8])


def direction(polar, azimuth=0):
    polar, azimuth = np.radians([polar, azimuth])
    return np.array([np.sin(polar) * np.cos(azimuth), np.sin(polar) * np.sin(azimuth), np.cos(polar)])


VIEW, LIGHT = direction(50, 10), direction(35, 160)


def words(vector):
    return " ".join(map(str, vector))


def sun(towards=LIGHT):
    return f'LightSource "distant" "point3 from" [{words(towards)}] "point3 to" [0 0 0]'


def write(folder, world, view=VIEW, half=1e-3, depth=20):
    """One pixel, which looks at the origin."""
    path = folder / "scene.pbrt"
    path.write_text(
        f'LookAt {words(5 * view)}  0 0 0  0 1 0 Camera "orthographic" '
        f'"float screenwindow" [{-half} {half} {-half} {half}]\n'
        f'Film "rgb" "integer xresolution" 1 "integer yresolution" 1 PixelFilter "box"\n'
        f'Integrator "volpath" "integer maxdepth" {depth}\nWorldBegin\n{world}\n'
    )
    return path


def shoot(folder, world, samples=1, **keys):
    return render(write(folder, world, **keys), "-i", "path", "-s", samples, "-j", 1)


def value(folder, material, light=LIGHT, view=VIEW):
    """The BSDF, without the cosine."""
    return shoot(folder, f"{sun(light)} {material} {PLANE}", view=view).image[0, 0] / abs(light[2])


def albedo(folder, material, view=VIEW, samples=4096):
    return shoot(folder, f"{SKY} {material} {PLANE}", samples, view=view).image[0, 0]


def constant(name, number):
    """A texture that the loader cannot take for a constant, and which is `number` near the origin."""
    return f'Texture "{name}" "float" "checkerboard" "float tex1" {number} "float tex2" 0.9\n'


@pytest.mark.parametrize("side", [1, -1])
@pytest.mark.parametrize(
    "roughness",
    [
        '"float uroughness" 0.04 "float roughness" 0.25',
        f'"float uroughness" 0.2 "float vroughness" 0.5 {ALPHA_ITSELF}',
        '"texture uroughness" "along" "float vroughness" 0.25',
    ],
)
def test_a_brushed_conductor_from_either_side(tmp_path, roughness, side):
    material = f'Material "conductor" "rgb eta" [0.2 0.9 1.5] "rgb k" [3.9 2.4 0.5] {roughness}'
    expected = ggx_reflection(VIEW, LIGHT, (0.2, 0.5), [0.2 + 3.9j, 0.9 + 2.4j, 1.5 + 0.5j])
    found = value(tmp_path, constant("along", 0.04) + material, LIGHT * [1, 1, side], VIEW * [1, 1, side])
    assert found == pytest.approx(expected, rel=1e-3)


def test_a_conductor_reflects_its_reflectance_head_on(tmp_path):
    found = albedo(tmp_path, 'Material "conductor" "rgb reflectance" [0.1 0.5 1]', direction(0), 1)
    assert found == pytest.approx([0.1, 0.5, 0.9999], rel=1e-4)


def test_flat_spectra_give_fresnels_term(tmp_path):
    material = 'Material "conductor" "spectrum eta" [300 1.2 900 1.2] "spectrum k" [300 2 900 2]'
    assert albedo(tmp_path, material, direction(70), 1) == pytest.approx(
        fresnel(direction(70)[2], 1.2 + 2j), rel=0.01
    )


def test_a_spectral_metal_has_the_colour_of_its_reflectance(tmp_path):
    """Its extinction jumps, so that the reflectance head on is 0.2 up to 550 nm and 0.5 beyond."""
    steps = "[300 {0} 550 {0} 550.1 {1} 900 {1}]".format
    metal = f'Material "conductor" "spectrum eta" {steps(1, 1)} "spectrum k" {steps(1, 2)}'
    paint = np.pi * value(tmp_path, f'Material "diffuse" "spectrum reflectance" {steps(0.2, 0.5)}')
    assert albedo(tmp_path, metal, direction(0), 1) == pytest.approx(paint, rel=2e-3)


def test_rough_glass_reflects_by_its_index(tmp_path):
    found = value(tmp_path, 'Material "dielectric" "float eta" 1.7 "float roughness" 0.36')
    assert found == pytest.approx(ggx_reflection(VIEW, LIGHT, (0.6, 0.6), 1.7), rel=1e-3)


def test_a_pane_reflects_at_both_faces(tmp_path):
    floor = f'Translate 0 0 -1 Material "diffuse" "rgb reflectance" [0 0 0] {PLANE}'
    found = shoot(tmp_path, f'{SKY} Material "thindielectric" {PLANE} {floor}', 16384).image
    face = fresnel(VIEW[2], 1.5)
    assert found == pytest.approx(2 * face / (1 + face), abs=4 * np.sqrt(0.1 / 16384))


def test_diffuse_transmission_is_scaled_and_then_clamped(tmp_path):
    material = 'Material "diffusetransmission" "rgb transmittance" [0.1 0.3 0.8] "float scale" 2'
    assert np.pi * value(tmp_path, material) == pytest.approx(0.5, rel=1e-4)
    assert np.pi * value(tmp_path, material, -LIGHT) == pytest.approx([0.2, 0.6, 1], rel=1e-4)


@pytest.mark.parametrize(
    ("paint", "eta", "thickness", "steps"), [(0.6, 1.5, 0.01, 10), (0.9, 1.33, 0.3, 4), (1, 2, 0, 100)]
)
def test_a_smooth_coat_on_paint(tmp_path, paint, eta, thickness, steps):
    cosines = (np.arange(4000) + 0.5) / 4000
    returning = np.mean(2 * cosines * fresnel(cosines, 1 / eta) * np.exp(-2 * thickness / cosines))
    outer = np.array([VIEW[2], LIGHT[2]])
    passing = (1 - fresnel(outer, eta)) * np.exp(-thickness / np.sqrt(1 - (1 - outer**2) / eta**2))
    series = sum(paint * (paint * returning) ** n for n in range(steps // 2))
    material = (
        f'Material "coateddiffuse" "rgb reflectance" [{words([paint] * 3)}] "float eta" {eta} '
        f'"float thickness" {thickness} "integer maxdepth" {steps}'
    )
    assert value(tmp_path, material) == pytest.approx(series * passing.prod() / (np.pi * eta**2), rel=3e-3)


def test_a_coat_deepens_a_colour_wavelength_by_wavelength(tmp_path):
    coated = (
        'Material "coateddiffuse" "integer maxdepth" 100 '
        '"spectrum reflectance" [300 {0} 550 {0} 550.1 {1} 900 {1}]'
    ).format
    dark, bright = (np.pi * value(tmp_path, coated(each, each))[0] for each in (0.3, 0.7))
    bare = f'Material "diffuse" "spectrum reflectance" [300 {dark} 550 {dark} 550.1 {bright} 900 {bright}]'
    assert value(tmp_path, coated(0.3, 0.7)) == pytest.approx(value(tmp_path, bare), rel=3e-3)


def test_a_smooth_coat_on_a_mirror(tmp_path):
    view = direction(70)
    face, inner = fresnel(view[2], 1.5), np.sqrt(1 - view[0] ** 2 / 1.5**2)
    trip = fresnel(inner, (1 + 4j) / 1.5) * np.exp(-0.02 / inner)
    found = albedo(tmp_path, 'Material "coatedconductor" "rgb reflectance" [0.8 0.8 0.8]', view)
    assert found == pytest.approx(face + (1 - face) ** 2 * trip / (1 - face * trip), rel=3e-3)


# Four standard errors of the walk are 0.008.
@only_statistics
@pytest.mark.parametrize(("coat", "metal", "polar"), [(0, 0.3, 20), (0.3, 0, 70), (0.1, 0.1, 50)])
def test_a_coated_metal_returns_what_a_walk_does(tmp_path, coat, metal, polar):
    roughness = (
        '"texture conductor.roughness" "metal"' if coat == metal else f'"float conductor.roughness" {metal}'
    )
    material = (
        f'{constant("metal", metal)} Material "coatedconductor" "rgb reflectance" [0.8 0.8 0.8] '
        f'{ALPHA_ITSELF} "float interface.roughness" {coat} {roughness}'
    )
    expected = layers.coat_albedo(direction(polar), coat, 1.5, 0.01, 5, layers.metal(metal, (1 + 4j) / 1.5))
    assert albedo(tmp_path, material, direction(polar), 16384) == pytest.approx(expected, abs=0.012)


@only_statistics
@pytest.mark.parametrize(
    ("roughness", "polar"), [('"float roughness" 0.09', 20), ('"texture roughness" "coat"', 75)]
)
def test_a_rough_coat_on_paint_lies_between_pbrts_walks(tmp_path, roughness, polar):
    """Under this coat, pbrt evaluates the base 8.4 % brighter than it samples it."""
    walks = [
        layers.coat_albedo(direction(polar), 0.3, 1.5, 0.01, 5, layers.lambertian(each)) for each in (0, 0.8)
    ]
    texture = 'Texture "coat" "float" "checkerboard" "float tex1" 0.09 "float tex2" 0.12'
    material = f'{texture} Material "coateddiffuse" "rgb reflectance" [0.8 0.8 0.8] {roughness}'
    expected = walks[0] + 1.042 * (walks[1] - walks[0])
    assert albedo(tmp_path, material, direction(polar)) == pytest.approx(expected, abs=0.008)


def named(name, kind, parameters=""):
    return f'MakeNamedMaterial "{name}" "string type" "{kind}" {parameters}\n'


PAINTS = "".join(
    named(name, "diffuse", f'"rgb reflectance" [{words(color)}]')
    for name, color in zip("rgb", np.eye(3, dtype=int), strict=True)
)


def test_mixes_nest_and_give_the_amount_to_the_second(tmp_path):
    inner = named("inner", "mix", '"string materials" ["g" "b"] "texture amount" "fifth"')
    outer = 'Material "mix" "string materials" ["r" "inner"] "texture amount" "most"'
    found = value(tmp_path, constant("fifth", 0.2) + constant("most", 0.75) + PAINTS + inner + outer)
    assert np.pi * found == pytest.approx([0.25, 0.6, 0.15], rel=1e-4)


BLUE = "[0.2 0.4 0.6]"


@pytest.mark.parametrize(
    ("old", "new"),
    [
        (
            f'"plastic" "rgb Kd" {BLUE} "float roughness" 0.1',
            f'"coateddiffuse" "rgb reflectance" {BLUE} "float roughness" 0.1',
        ),
        (f'"uber" "rgb Kd" {BLUE} "rgb Ks" [0 0 0]', f'"diffuse" "rgb reflectance" {BLUE}'),
        (
            '"glass" "float index" 1.3 "float uroughness" 0.2',
            '"dielectric" "float eta" 1.3 "float uroughness" 0.2',
        ),
        ('"mirror"', '"conductor" "spectrum eta" "metal-Ag-eta" "spectrum k" "metal-Ag-k"'),
        (
            '"mix" "string namedmaterial1" "r" "string namedmaterial2" "g" "rgb amount" [0.25 0.25 0.25]',
            '"diffuse" "rgb reflectance" [0.25 0.75 0]',
        ),
    ],
)
def test_materials_of_version_3(tmp_path, old, new):
    found, expected = (albedo(tmp_path, f"{PAINTS} Material {each}", samples=4) for each in (old, new))
    assert found == pytest.approx(expected, rel=1e-4)


@pytest.mark.parametrize(
    ("statement", "said"),
    [
        ('Material "subsurface" "string name" "Marble"', "coated diffuse"),
        ('Material "hair" "float eumelanin" 0.3', "many fibres"),
        ('Material "measured" "string filename" "absent.bsdf"', "grey"),
        ('Material "dielectric" "spectrum eta" "glass-F11"', "dispersion"),
        ('Material "coateddiffuse" "rgb albedo" [0.5 0.5 0.5]', "within the coat"),
        ('Material "glass" "rgb Kt" [1 0 0]', '"Kt" is left out'),
        ('MakeNamedMedium "m" "string type" "homogeneous" MediumInterface "m" ""', "straight on"),
        ('MakeNamedMedium "m" "string type" "cloud" MediumInterface "m" ""', "vacuum"),
    ],
)
def test_what_is_approximated_draws_one_warning(tmp_path, statement, said):
    scene = write(tmp_path, f"{SKY} {statement} {PLANE} Translate 0 0 -1 {PLANE}")
    assert run("render", scene, "-s", 1, "-j", 1, "-o", tmp_path / "out.pfm").stderr.count(said) == 1


@pytest.mark.parametrize(
    ("statement", "said"),
    [
        ('Material "conductor" "rgb reflectance" [1 1 1] "rgb k" [1 1 1]', "together"),
        (named("gap", "interface") + 'Material "mix" "string materials" ["gap" "gap"]', "cannot be mixed"),
        ('Material "dielectric" "float eta" -1', "negative"),
        ('Material "coatedifuse"', "coateddiffuse"),
    ],
)
def test_bad_materials_are_refused(tmp_path, statement, said):
    assert said in failure("render", write(tmp_path, f"{statement} {PLANE}"), "-o", tmp_path / "out.pfm")


def bounded(shape, material='"interface"'):
    return f'AttributeBegin MediumInterface "ink" "" Material {material} {shape} AttributeEnd'


def test_a_medium_around_the_camera_draws_a_warning(tmp_path):
    scene = write(tmp_path, f"{SKY} {PLANE}")
    scene.write_text(f'{INK} MediumInterface "" "ink" {scene.read_text()}')
    assert "around the camera" in run("render", scene, "-s", 1, "-o", tmp_path / "out.pfm").stderr


def test_glass_absorbs_within(tmp_path):
    ball = bounded('Shape "sphere"', '"dielectric" "float eta" 1')
    assert shoot(tmp_path, f"{INK} {SKY} {ball}").image[0, 0] == pytest.approx(
        np.exp(-2 * ABSORPTION), rel=1e-4
    )


@pytest.mark.parametrize("integrator", ["path", "bdpt", "vcm"])
@pytest.mark.parametrize(
    ("shape", "length"),
    [('Shape "sphere" "float radius" 2', 4), (f"Translate 0 0 1 {PLANE}", 1 / VIEW[2] + 1 / LIGHT[2])],
)
def test_an_interface_is_no_bounce_and_lets_shadow_rays_pass(tmp_path, integrator, shape, length):
    scene = write(tmp_path, f"{INK} {sun()} {PLANE} {bounded(shape)}", depth=1)
    found = render(scene, "-i", integrator, "-s", 4, "-j", 1).image[0, 0]
    assert found == pytest.approx(0.5 / np.pi * LIGHT[2] * np.exp(-length * ABSORPTION), rel=2e-3)


def test_a_shared_border_and_one_that_lies_in_a_floor(tmp_path):
    ball = bounded('ObjectBegin "ball" Shape "sphere" "float radius" 2 ObjectEnd')
    lid = bounded('ReverseOrientation Shape "disk" "float radius" 2')
    world = f'{INK} {sun()} {PLANE} {ball} {lid} ObjectInstance "ball"'
    expected = 0.5 / np.pi * LIGHT[2] * np.exp(-4 * ABSORPTION)
    assert shoot(tmp_path, world, 8, depth=1).image[0, 0] == pytest.approx(expected, rel=2e-3)


def test_surfaces_that_name_no_medium_leave_it_alone(tmp_path):
    lamp = f'LightSource "point" "point3 from" [{words(LIGHT / 2)}]'
    found = shoot(tmp_path, f"{INK} {lamp} {PLANE} {bounded(f'Translate 0 0 1 {PLANE}')}", depth=1).image[
        0, 0
    ]
    expected = 0.5 / np.pi * LIGHT[2] * 4 * np.exp(-(1 / VIEW[2] + 0.5) * ABSORPTION)
    assert found == pytest.approx(expected, rel=2e-3)


def test_a_floor_under_water_need_not_name_it(tmp_path):
    lamp = f'LightSource "point" "point3 from" [{words(LIGHT / 2)}]'
    water = bounded(f"Translate 0 0 1 {PLANE}", '"dielectric" "float eta" 1')
    found = shoot(tmp_path, f"{INK} {lamp} {PLANE} {water}", depth=2)
    expected = 0.5 / np.pi * LIGHT[2] * 4 * np.exp(-(1 / VIEW[2] + 0.5) * ABSORPTION)
    assert found.image[0, 0] == pytest.approx(expected, rel=2e-3)
    assert "warning" not in found.stats["stderr"]


def test_a_bulb_in_clear_glass_draws_no_warning(tmp_path):
    world = f'{SKY} Shape "sphere" Material "dielectric" Shape "sphere" "float radius" 2'
    assert "warning" not in shoot(tmp_path, world).stats["stderr"]


def test_a_wave_that_faces_away_is_not_black(tmp_path):
    """Under an even sky, a ray brings back 1 if it is reflected, and 1 / eta^2 if it is refracted."""
    slope = 'Texture "h" "float" "bilerp" "float v01" 0 "float v10" 9 "float v11" 9'
    world = f'{SKY} {slope} Material "dielectric" "texture displacement" "h" {PLANE}'
    assert 1 / 1.5**2 < shoot(tmp_path, world, 256, view=direction(80)).image[0, 0, 0] < 1


@pytest.mark.parametrize("integrator", ["path", "bdpt", "vcm"])
@pytest.mark.parametrize(
    ("lamp", "seen"), [('Shape "sphere"', 1 / 4), ('ReverseOrientation Shape "disk"', 1 / 5)]
)
def test_a_lamp_with_no_alpha_shines_unseen(tmp_path, integrator, lamp, seen):
    """It hangs between the floor and both the camera and the sun. `seen` is its form factor."""
    up = direction(0)
    world = f'{sun(up)} {PLANE} Translate 0 0 2 AreaLightSource "diffuse" {lamp} "float alpha" 0'
    found = render(write(tmp_path, world, view=up), "-i", integrator, "-s", 4096, "-j", 1)
    assert found.image[0, 0] == pytest.approx(0.5 * (1 / np.pi + seen), rel=0.02)
    assert "warning" not in found.stats["stderr"]


@only_statistics
def test_integrators_agree_on_coats_in_a_medium(tmp_path):
    cloud = bounded('Shape "sphere" "float radius" 1.5')
    world = (
        f"{INK} {cloud}\n"
        'Material "coatedconductor" "float conductor.roughness" 0.1 "float interface.roughness" 0.05\n'
        f"{PLANE}\n"
        'Material "coateddiffuse" "float roughness" 0.1 Shape "sphere" "float radius" 0.6\n'
        'Translate 1 1 3 AreaLightSource "diffuse" Material "diffusetransmission" Shape "sphere"'
    )
    scene = write(tmp_path, world, half=1)
    path, bdpt = (over_seeds(scene, "-i", each, "-s", 4096, "-j", 1, seeds=6) for each in ("path", "bdpt"))
    assert np.all(path.error < 0.01 * path.mean)
    (path - bdpt).assert_near(0)
