"""pbrt's lights, in its units, against closed forms."""

import numpy as np
import pytest

from support.command import failure, render
from support.images import write_pfm
from support.pbrt_view import BLACK, WHITE, centres, equal_area_direction, wall, write

THIN = 'PixelFilter "box" "float xradius" 0.001 "float yradius" 0.001\n'
PANORAMA = 'Camera "spherical"\n' + THIN
PICTURE = np.random.default_rng(1).uniform(0.2, 2.0, (4, 4, 3))
LUMINANCE = [0.212671, 0.715160, 0.072169]
DIRECTIONS = equal_area_direction(*centres(4, 4))  # Of the texels.


def intensities(folder, light, camera=PANORAMA, size=(4, 4)):
    """Of a lamp at the camera, in the direction of each pixel's centre: it lights a white unit sphere."""
    scene = write(folder, camera, f'{WHITE}Shape "sphere"\n{light}', size)
    return np.pi * render(scene, "-s", 1, "--max-depth", 1).image


def test_point_lights(tmp_path):
    light = 'Translate 1 0 0 LightSource "point" "point3 from" [-1 0 0] "rgb I" [1 2 3] "float scale" 2'
    assert intensities(tmp_path, light)[0, 0] == pytest.approx([2, 4, 6], rel=1e-4)
    found = intensities(tmp_path, 'LightSource "point" "blackbody I" 3000 "float power" 5')
    assert found @ LUMINANCE == pytest.approx(5 / (4 * np.pi), rel=1e-3)


def test_a_spot_falls_smoothly_and_has_its_power(tmp_path):
    cone = '"float coneangle" 80 "float conedeltaangle" 60'
    light = f'LightSource "spot" "point3 to" [0 2 0] {cone} "float power" 3'
    inner, outer = np.cos(np.radians([20, 80]))
    t = np.clip((equal_area_direction(*centres(8, 8))[..., 2] - outer) / (inner - outer), 0, 1)
    wanted = t * t * (3 - 2 * t) * 3 / (np.pi * (2 - inner - outer))
    assert intensities(tmp_path, light, size=(8, 8))[..., 0] == pytest.approx(wanted, abs=2e-3)


def test_a_goniometric_light_is_the_grey_of_its_map(tmp_path):
    write_pfm(tmp_path / "map.pfm", PICTURE)
    found = intensities(tmp_path, 'LightSource "goniometric" "string filename" "map.pfm" "float power" 2')
    assert found[..., 0] == pytest.approx(PICTURE.mean(2) * 2 / (4 * np.pi * PICTURE.mean()), rel=1e-4)


def test_a_projector_shows_its_picture_upright_and_nothing_beside_it(tmp_path):
    write_pfm(tmp_path / "map.pfm", PICTURE[:2])
    light = 'LightSource "projection" "string filename" "map.pfm" "float power" 2'
    camera = 'Camera "perspective" "float screenwindow" [-3 3 -2 2]\n' + THIN
    x, y = np.meshgrid(np.arange(4) - 1.5, [0.5, -0.5])  # Each texel has an area of 1.
    power = (PICTURE[:2] @ LUMINANCE / (1 + x * x + y * y) ** 1.5).sum()
    wanted = np.pad(PICTURE[:2], ((1, 1), (1, 1), (0, 0))) * 2 / power
    assert intensities(tmp_path, light, camera, (6, 4)) == pytest.approx(wanted, rel=1e-4)


@pytest.mark.parametrize(
    ("light", "irradiance"),
    [
        ('Rotate 60 0 1 0 LightSource "distant" "rgb L" [2 2 2] "float illuminance" 3', 3),
        ('LightSource "distant" "point from" [0 3 -4] "point to" [0 0 0] "rgb scale" [5 5 5]', 4),
        ('LightSource "infinite" "float illuminance" 3', 3),
    ],
)
def test_distant_light_gives_its_irradiance(tmp_path, light, irradiance):
    image, stats = render(write(tmp_path, THIN, WHITE + wall(-9, 9, 9, 1) + light))
    assert np.pi * image == pytest.approx(irradiance, rel=1e-4)
    assert "warning" not in stats["stderr"]


def sky(folder, light, camera=PANORAMA):
    write_pfm(folder / "map.pfm", PICTURE)
    speck = 'Translate 0 0 9 Shape "sphere" "float radius" 0.01\n'
    return render(
        write(folder, camera, f"AttributeBegin {speck} AttributeEnd {light}", (4, 4)), "-s", 1
    ).image


def test_an_equal_area_map_is_looked_up_by_its_nearest_texel(tmp_path):
    # Turned so, the map's z is the camera's y, and its y the camera's -z.
    light = 'Rotate -90 1 0 0 LightSource "infinite" "string filename" "map.pfm" "float illuminance" 3'
    half_the_irradiance = 2 * np.pi * np.mean(PICTURE @ LUMINANCE * np.maximum(DIRECTIONS[..., 2], 0))
    assert sky(tmp_path, light) == pytest.approx(PICTURE[::-1] * 3 / half_the_irradiance, rel=1e-4)


def test_a_mapname_has_z_at_its_top_and_is_multiplied_by_the_radiance(tmp_path):
    light = 'Rotate -90 1 0 0 LightSource "infinite" "string mapname" "map.pfm" "color L" [1 2 3]'
    found = sky(tmp_path, light, 'Camera "environment"\n' + THIN)
    assert found == pytest.approx(PICTURE[:, ::-1] * [1, 2, 3], rel=0.02)  # It is bilinear, and steep.


def test_area_lights_have_sides_and_each_face_gets_the_power(tmp_path):
    def radiance(parameters, shape):
        world = f'{BLACK}AreaLightSource "diffuse" {parameters}\n{shape}'
        return render(write(tmp_path, 'Camera "orthographic"\n' + THIN, world, (2, 1)), "-s", 1).image[
            0, :, 0
        ]

    front = wall(-2, 2, 1, 1)
    assert radiance('"rgb L" [2 2 2] "float scale" 3', front) == pytest.approx(6)
    assert radiance("", "ReverseOrientation " + front) == pytest.approx(0)
    assert radiance('"bool twosided" true "float power" 8', "ReverseOrientation " + front) == pytest.approx(
        1 / np.pi
    )
    kite = 'Shape "trianglemesh" "point3 P" [0 -1 1 0 1 1 4 0 1 -2 0 1] "integer indices" [0 1 2 0 3 1]'
    assert radiance('"float power" 4', kite) == pytest.approx([2 / np.pi, 1 / np.pi])
    ball = 'Translate 0 0 5 Shape "sphere" "float radius" 2'
    assert radiance('"float power" 16', ball) == pytest.approx(1 / np.pi**2)
    disk = 'ReverseOrientation Shape "disk" "float radius" 2 "float height" 1'
    assert radiance('"float power" 4', disk) == pytest.approx(1 / np.pi**2, rel=1e-3)


@pytest.mark.parametrize(
    ("light", "cause"),
    [
        ('LightSource "infinite" "string filename" "wide.pfm"', "is square"),
        ('LightSource "infinite" "string filename" "wide.pfm" "rgb L" [1 1 1]', "both"),
        ('LightSource "projection" "string filename" "absent.pfm"', "absent.pfm"),
        ('AreaLightSource "diffuse" "string filename" "absent.pfm"', "absent.pfm"),
        ('LightSource "distant" "point3 to" [0 0 0]', "the same point"),
        ('LightSource "point" "float scale" -1', "negative"),
    ],
)
def test_bad_lights_are_refused_with_their_line(tmp_path, light, cause):
    write_pfm(tmp_path / "wide.pfm", PICTURE[:2])
    line = failure("info", write(tmp_path, "", f'{light} Shape "sphere"'))
    assert "scene.pbrt:4" in line and cause in line


def test_a_portal_draws_a_warning(tmp_path):
    scene = write(tmp_path, "", 'LightSource "infinite" "point3 portal" [0 0 1 0 1 1 1 1 1 1 0 1]')
    assert '"portal" is ignored' in render(scene, "-s", 1).stats["stderr"]
