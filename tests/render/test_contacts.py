"""Faces that lie exactly in one another, against closed forms."""

import numpy as np
import pytest

from support import s72, ssdd
from support.command import render
from support.images import write_pfm
from support.mufflon import (
    Mesh,
    Scene,
    blend,
    box,
    emissive,
    glass,
    lambert,
    quad,
    rectangle,
    rotate,
    scale,
    sphere,
    torrance,
    translate,
)
from support.sanitizers import only_statistics
from support.statistics import Estimate, over_seeds

UPRIGHT, TILTED = np.eye(4), translate(0.4, -0.7, 0.2) @ rotate((1, 0.3, 0.6), 37)
FLIPPED = rotate((1, 0, 0), 180)
INTEGRATORS = {name: ("-i", name) for name in ("path", "bdpt", "vcm", "light", "whitted")} | {
    "guiding": ("--guiding",)
}


def walter(ior, absorption=0.0):
    """It refracts all light, so a ray through it has no noise."""
    return glass(ior, absorption=absorption) | {"type": "walter"}


class Layout:
    """Collects objects, and writes them in one of three ways that must give the same picture."""

    def __init__(self, way, folder, resolution=(4, 4)):
        self.way, self.folder, self.objects = way, folder, []
        self.to_world = UPRIGHT if way == "upright" else TILTED
        self.scene = Scene(resolution=resolution)

    def material(self, definition):
        return self.scene.material(f"material {len(self.scene.materials)}", definition)

    def add(self, mesh, to_world=UPRIGHT):
        self.objects.append((mesh, self.to_world @ to_world))

    def camera(self, eye, target, **keys):
        eye, target = ((self.to_world @ [*point, 1])[:3] for point in (eye, target))
        self.scene.camera(eye, target, up=-self.to_world[:3, 2], **keys)

    def sky(self):
        self.scene.light("sky", {"type": "envmap"})

    def sun(self):
        """From above; a floor shows its albedo."""
        self.scene.light(
            "sun", {"type": "directional", "direction": [-self.to_world[:3, 1]], "radiance": [[np.pi] * 3]}
        )

    def share(self, name, mesh):
        """Unused vertices and copies out of sight make it too costly to bake."""
        if len(mesh.spheres):
            return
        padded = np.concatenate([mesh.positions, np.zeros((4096, 3))])
        self.scene.geometry.objects[name] = [
            Mesh(
                mesh.material,
                padded,
                mesh.triangles,
                mesh.quads,
                normals=np.zeros_like(padded),
                uvs=None if mesh.uvs is None else np.concatenate([mesh.uvs, np.zeros((4096, 2))]),
            )
        ]
        for copy in range(130):
            place = translate(20 + len(self.scene.geometry.objects), -20, copy / 10)
            self.scene.instance(name, self.to_world @ place @ scale(1e-3) @ rotate((1, 2, 3), copy))

    def write(self):
        for mesh, to_world in self.objects[:: -1 if self.way == "reversed" else 1]:
            name = self.scene.add(mesh, to_world)
            if self.way == "shared":
                self.share(name, mesh)
        return self.scene.write(self.folder / "scene.json")

    def picture(self, *flags, spp=16):
        image, stats = render(self.write(), "--spp", spp, "-j", 1, *flags)
        assert "scene.json: warning" not in stats["stderr"], stats["stderr"]
        return image


@pytest.fixture(params=["upright", "reversed", "shared"])
def layout(request, tmp_path):
    return Layout(request.param, tmp_path)


def assert_flat(image, expected):
    """The pixels are independent estimates of one value."""
    found = Estimate.of(image.mean(axis=2).ravel())
    assert found.error < 0.02 * expected, found
    found.assert_near(expected, rounding=1e-3)


def add_block_on(layout, table, block=None):
    layout.camera((0.3, 4, 0.1), (0, 0, 0), fov=8)
    layout.add(rectangle(layout.material(table), 6, 6))
    layout.add(box(layout.material(block or glass()), (-1, 0, -1), (1, 0.5, 1)))


@pytest.mark.parametrize("integrator", INTEGRATORS)
def test_glass_lets_no_light_through_the_board_under_it(tmp_path, integrator):
    layout = Layout("reversed", tmp_path)
    add_block_on(layout, lambert(0.3), glass(roughness=0.3 if integrator == "light" else 0))
    layout.add(rectangle(layout.material(emissive(3))), translate(0, -0.1, 0))
    assert not layout.picture(*INTEGRATORS[integrator], spp=64).any()


@pytest.mark.parametrize("table", [torrance(), lambert(1), emissive(1)], ids=["mirror", "white", "lamp"])
def test_glass_on_a_table_vanishes_under_a_white_sky(layout, table):
    add_block_on(layout, table)
    layout.sky()
    assert_flat(layout.picture(spp=256), 1)


@only_statistics
@pytest.mark.parametrize(
    "block",
    [
        glass(roughness=0.3),
        blend(glass(), lambert(1.0), 0.6, 0.4),
        {"type": "principled", "transmission": 0.6, "roughness": 0},
        {"type": "principled", "transmission": 0.6, "roughness": 0, "thin": True},
    ],
    ids=["frosted", "milky", "principled", "thin"],
)
def test_glass_and_its_table_do_not_share_photons(tmp_path, block):
    """The light that the table gets has passed the glass just before. Merging both would count it twice."""
    layout = Layout("reversed", tmp_path, (16, 16))
    add_block_on(layout, lambert(0.7), block)
    layout.sky()
    path = layout.write()
    merged = over_seeds(path, "-i", "vcm", "--merge-radius", 0.2, "-s", 32, "-j", 1)
    difference = merged - over_seeds(path, "-s", 64, "-j", 1)
    assert np.all(difference.error < 0.01)
    difference.assert_near(0)


@only_statistics
@pytest.mark.parametrize("integrator", ["bdpt", "vcm", "guiding"])
def test_glass_and_liquid_vanish_in_a_glowing_room(tmp_path, integrator):
    layout = Layout("reversed", tmp_path, (8, 8))
    layout.camera((0.9, 1.8, 0.5), (0, 0, 0), fov=30)
    layout.add(box(layout.material(blend(lambert(0.5), emissive(0.5))), (-1, 0, -1), (1, 2, 1), inward=True))
    layout.add(box(layout.material(glass(1.5)), (-0.6, 0, -0.5), (0, 0.5, 0.5)))
    layout.add(box(layout.material(glass(1.33)), (0, 0, -0.3), (1, 0.7, 0.7)))
    assert_flat(layout.picture(*INTEGRATORS[integrator], spp=256), 1)


@pytest.mark.parametrize("names_it", [False, True], ids=["dry", "wet"])
def test_a_table_lies_in_the_medium_that_it_names(layout, names_it):
    """Radiance that leaves glass falls by the square of its index, which air under it would make up for."""
    add_block_on(layout, emissive(1, outerMedium={"ior": 1.5 if names_it else 1}), walter(1.5))
    assert layout.picture() == pytest.approx(1 / 1.5**2 if names_it else 1, rel=1e-4)


@pytest.mark.parametrize(("index", "integrator"), [(1.3, "path"), (1.4, "whitted")])
def test_light_goes_straight_from_one_body_into_the_next(layout, index, integrator):
    """It meets their common face so flatly that a film of air would reflect it all."""
    sine = 0.8
    layout.camera((-0.3 - 4 * sine, 1 + 4 * 0.6, 0), (-0.3, 1, 0), fov=0.001)
    layout.add(box(layout.material(walter(1.4, 0.2)), (-1, 0, -1), (0, 1, 1)))
    layout.add(box(layout.material(walter(index, 0.6)), (0, 0, -0.7), (1, 1.2, 1.3)))
    layout.sky()
    upright_part = np.sqrt(1.4**2 - sine**2)  # Of the direction, times the index: the common face keeps it.
    first = 0.3 * 1.4 / sine
    second = (1 - first * upright_part / 1.4) * index / upright_part
    assert layout.picture("-i", integrator) == pytest.approx(np.exp(-0.2 * first - 0.6 * second), rel=1e-3)


def test_liquid_on_glass_reflects_by_the_ratio_of_their_indices(layout):
    layout.camera((0.1, 4, 0.2), (0.1, 0, 0.2), fov=0.01)
    layout.add(box(layout.material(glass(2.4)), (-1, 0, -1), (1, 0.5, 1)))
    layout.add(box(layout.material(glass(1.6)), (-0.5, 0.5, -0.5), (0.5, 1, 0.5)))
    layout.add(rectangle(layout.material(emissive(1))), translate(0, -0.1, 0))
    # Stokes's pile of plates: R / T adds up over the faces.
    odds = sum((a - b) ** 2 / (4 * a * b) for a, b in [(1, 1.6), (1.6, 2.4), (2.4, 1)])
    assert_flat(layout.picture(spp=1024), 1 / (1 + odds))


def faceted(material, profile, segments=12):
    """Turns (radius, height) pairs about Y. Where the profile rises, the surface faces outwards."""
    turns = np.linspace(0, 2 * np.pi, segments + 1)
    points = [(radius * np.sin(turn), y, radius * np.cos(turn)) for radius, y in profile for turn in turns]
    corner = np.arange(len(points)).reshape(len(profile), -1)[:-1, :-1].reshape(-1, 1)
    return Mesh(material, points, quads=corner + [0, 1, segments + 2, segments + 1])


def test_a_filled_tumbler_vanishes_under_a_white_sky(layout):
    layout.camera((0, 1.8, 3.5), (0, 0.4, 0), fov=12)
    tumbler = [(0, 0), (0.5, 0), (0.6, 1.4), (0.55, 1.4), (0.5, 0.8), (0.45, 0.15), (0, 0.15)]
    layout.add(faceted(layout.material(glass()), tumbler))
    layout.add(faceted(layout.material(glass(1.33)), [(0, 0.15), (0.45, 0.15), (0.49, 0.67), (0, 0.67)]))
    layout.add(rectangle(layout.material(lambert(1)), 9, 9))
    layout.sky()
    assert_flat(layout.picture(spp=64), 1)


@pytest.mark.parametrize("shape", ["box", "sphere"])
def test_copies_of_a_body_are_one(layout, shape):
    layout.camera((0, 4, 0), (0, 0, 0), fov=0.01)
    tinted = layout.material(walter(1.5, 0.25))
    for turn in UPRIGHT, rotate((0, 0, 1), 90), FLIPPED:
        layout.add(sphere(tinted) if shape == "sphere" else box(tinted, (-1, -1, -1), (1, 1, 1)), turn)
    layout.sky()
    assert layout.picture() == pytest.approx(np.exp(-0.5), rel=1e-3)


def test_the_top_of_what_lies_in_one_plane_shows(layout, tmp_path):
    """Each pixel sees a square of one metre, in which its own case lies."""
    write_pfm(tmp_path / "half.pfm", np.repeat([[[0.0] * 3, [1.0] * 3]], 64, axis=1))
    layout.scene.resolution = (8, 1)
    layout.camera((3.5, 4, 0), (3.5, 0, 0), type="ortho", width=8, height=1)
    layout.sun()
    floor, dark, bright = (layout.material(lambert(albedo)) for albedo in (0.5, 0.25, 1))
    layout.add(rectangle(floor, 8, 3), translate(2.5, 0, 0))
    layout.add(rectangle(dark, 0.5, 1))
    layout.add(rectangle(layout.material(lambert(1, alpha="half.pfm")), 1, 1), translate(1, 0, 0))
    layout.add(rectangle(dark, 1, 2), translate(2, 0, 0))  # A poster with a sticker.
    layout.add(rectangle(bright, 0.5, 1), translate(2, 0, 0))
    layout.add(rectangle(dark, 1, 1), translate(3, 0, 0) @ FLIPPED)  # It faces away.
    layout.add(rectangle(floor, 1, 1), translate(4, 0, 0) @ rotate((0, 1, 0), 90))
    layout.add(rectangle(layout.material(emissive(2)), 0.5, 1), translate(5, 0, 0))
    layout.add(rectangle(bright, 1, 1), translate(6.75, 0, 0))  # A quarter of it lies on the floor.
    expected = [0.375, 0.75, 0.625, 0.5, 0.5, 1.25, 0.625, 0.75]
    assert layout.picture(spp=256)[0, :, 0] == pytest.approx(expected, abs=0.01)


def test_a_mask_on_a_lamp_hides_what_it_covers(layout):
    layout.camera((0, 0.5, 0), (0, 0, 0), fov=0.1)
    layout.add(rectangle(layout.material(lambert(0.5))))
    overhead = translate(0, 1, 0) @ FLIPPED
    layout.add(rectangle(layout.material(emissive(1))), overhead)
    layout.add(rectangle(layout.material(lambert(0)), 1, 2), overhead @ translate(0.5, 0, 0))
    under_square = 4 / np.pi * np.arctan(0.5**0.5) * 0.5**0.5
    assert_flat(layout.picture("-i", "bdpt", spp=256), 0.5 * under_square / 2)


def test_copies_of_a_glowing_sphere_shine_as_one(layout):
    layout.camera((0, 0.5, 0), (0, 0, 0), fov=0.1)
    layout.add(rectangle(layout.material(lambert(0.5))))
    lamp = layout.material(emissive(1))
    layout.add(sphere(lamp, (0, 2, 0)))
    layout.add(sphere(lamp, radius=0.5), translate(0, 2, 0) @ scale(2))
    assert_flat(layout.picture(spp=64), 0.5 / 4)


@pytest.mark.parametrize(
    "corners",
    [[(-1, 0.2, 1), (1, 0, 1), (1, 0.2, -1), (-1, 0, -1)], [(-2, 0, 1), (2, 0, 1), (0, 0, -2), (0, 0, -2)]],
    ids=["twisted", "three-cornered"],
)
def test_each_side_of_a_two_faced_quad_shows_its_own(layout, corners):
    layout.camera((0, 4, 0), (0, 0, 0), fov=10)
    layout.add(quad(layout.material(lambert(1)), corners))
    layout.add(quad(layout.material(lambert(0)), corners[::-1]))
    layout.sun()
    assert layout.picture("-i", "whitted") == pytest.approx(1, abs=0.002)


def test_filters_on_a_lamp_multiply(layout, tmp_path):
    layout.camera((0, 4, 0), (0, 0, 0), fov=10)
    layout.add(rectangle(layout.material(emissive(1))))
    for share in 0.5, 0.75:
        ssdd.write(
            tmp_path / f"{share}.ssdd", ssdd.specular("specular_transmittance", [0, 90], [[share] * 3] * 2)
        )
        layout.add(rectangle(layout.material({"type": "ssdd", "file": f"{share}.ssdd"})))
    assert layout.picture() == pytest.approx(0.375, rel=1e-3)


@pytest.mark.parametrize("order", [1, -1])
@pytest.mark.parametrize("integrator", ["path", "whitted"])
def test_nff_cylinders_of_one_radius_are_one_wall(tmp_path, integrator, order):
    """A red band lies on a white pipe."""
    pipes = ["f 1 1 1 1 0 0 0 1\nc\n-9 0 -4 1\n9 0 4 1\n", "f 1 0 0 1 0 0 0 1\nc\n2.25 0 1 1\n-2.25 0 -1 1\n"]
    view = "v\nfrom 0 9 0\nat 0 0 0\nup 0 0 1\nangle 5\nhither 0.1\nresolution 4 4\nl 0 9 0\n"
    (tmp_path / "both.nff").write_text(view + "".join(pipes[::order]))
    (tmp_path / "band.nff").write_text(view + pipes[1])
    both, band = (
        render(tmp_path / name, "-i", integrator, "--spp", 4).image for name in ("both.nff", "band.nff")
    )
    assert band[..., 0].min() > 0.1
    assert both == pytest.approx(band, rel=1e-3)


@pytest.mark.parametrize("order", [1, -1])
def test_an_s72_decal_shows(tmp_path, order):
    scene = s72.chart(0.4)
    for side, albedo in [(1, 0.25), (3, 0.75)][::order]:
        scene.place(mesh=scene.mesh(s72.rectangle(side, side), scene.material(s72.lambertian(albedo))))
    assert render(scene.write(tmp_path / "scene.s72"), "--spp", 4, "-r", "4x4").image == pytest.approx(
        0.25, rel=1e-4
    )


def fine_block(cells, bottom):
    """The positions and quads of the top and the bottom of a slab one high."""
    x, z = np.meshgrid(*[np.linspace(-1, 1, cells + 1)] * 2, indexing="ij")
    corner = np.arange((cells + 1) ** 2).reshape(cells + 1, -1)[:-1, :-1].reshape(-1, 1)
    quads = corner + [0, 1, cells + 2, cells + 1]
    levels = [np.stack([x, x * 0 + y, z], axis=-1).reshape(-1, 3) for y in (bottom + 1, bottom)]
    return np.concatenate(levels), np.concatenate([quads, quads[:, ::-1] + len(levels[0])])


def test_a_fine_mesh_that_touches_itself_is_found(tmp_path):
    layout = Layout("tilted", tmp_path)
    layout.camera((0, 4, 0), (0, 0, 0), fov=0.5)
    (upper, upper_quads), (lower, lower_quads) = fine_block(36, 0), fine_block(31, -1)
    positions, quads = np.concatenate([upper, lower]), np.concatenate([upper_quads, lower_quads + len(upper)])
    layout.add(Mesh(layout.material(walter(1.5, 0.25)), positions, quads=quads, normals=positions * 0))
    layout.sky()
    assert layout.picture() == pytest.approx(np.exp(-0.5), rel=1e-3)


def far_layout(folder, distance):
    layout = Layout("tilted", folder)
    layout.to_world = translate(distance, distance / 2, 0) @ TILTED
    return layout


def store_in_world_space(layout):
    """The file then rounds each vertex to a far float."""
    for index, (mesh, to_world) in enumerate(layout.objects):
        positions = np.asarray(mesh.positions, float) @ to_world[:3, :3].T + to_world[:3, 3]
        layout.objects[index] = Mesh(mesh.material, positions, mesh.triangles, mesh.quads), UPRIGHT


@pytest.mark.parametrize("distance", [3000, 10000])
def test_glass_of_far_floats_vanishes_on_a_mirror(tmp_path, distance):
    layout = far_layout(tmp_path, distance)
    add_block_on(layout, torrance(), walter(1.5))
    layout.sky()
    store_in_world_space(layout)
    assert_flat(layout.picture(), 1)


@pytest.mark.parametrize(("depth", "albedo"), [(0, 0.25), (1e-4, 0.25), (0.01, 0.75)])
def test_a_decal_of_far_floats_shows_unless_it_is_truly_behind(tmp_path, depth, albedo):
    layout = far_layout(tmp_path, 10000)
    layout.camera((0.3, 4, 0.1), (0, 0, 0), fov=8)
    layout.add(rectangle(layout.material(lambert(0.75)), 6, 6))
    layout.add(rectangle(layout.material(lambert(0.25))), translate(0, -depth, 0))
    layout.sun()
    store_in_world_space(layout)
    assert layout.picture() == pytest.approx(albedo, rel=2e-3)


def test_a_decal_shows_in_a_ply_of_far_floats(tmp_path):
    to_world = far_layout(tmp_path, 10000).to_world[:3]
    square = np.array([(-1, 0, 1), (1, 0, 1), (1, 0, -1), (-1, 0, -1)])
    vertices = [
        [*to_world @ [*size * corner, 1], red, 0, 1 - red]
        for size, red in [(3, 0), (1, 1)]
        for corner in square
    ]
    header = ["ply", "format binary_little_endian 1.0", "element vertex 8"]
    header += [f"property float {name}" for name in ("x", "y", "z", "red", "green", "blue")]
    header += ["element face 2", "property list uchar uchar vertex_indices", "end_header", ""]
    path = tmp_path / "scene.ply"
    faces = bytes([4, 0, 1, 2, 3, 4, 4, 5, 6, 7])
    path.write_bytes("\n".join(header).encode() + np.array(vertices, "<f4").tobytes() + faces)
    eye, target = (",".join(map(str, to_world @ point)) for point in ([0.3, 4, 0.1, 1], [0, 0, 0, 1]))
    view = "--look-from", eye, "--look-at", target, "--fov", 8, "-r", "4x4"
    image = render(path, *view, "--environment", "1,1,1", "--spp", 16).image
    assert image[..., 0].mean() == pytest.approx(1, abs=0.01)
    assert image[..., 2] == pytest.approx(image[..., 1], abs=1e-6)  # The white gloss, and no blue floor.


def warnings_of(layout):
    image, stats = render(layout.write(), "--spp", 4, "-j", 1)
    return image, [line for line in stats["stderr"].splitlines() if "scene.json: warning" in line]


def test_a_tie_is_broken_the_same_in_any_order_and_draws_a_warning(tmp_path):
    shown = []
    for albedos in (0.25, 0.75), (0.75, 0.25):
        layout = Layout("upright", tmp_path)
        layout.camera((0, 4, 0), (0, 0, 0), fov=10)
        layout.sun()
        for albedo in albedos:
            layout.add(rectangle(layout.scene.material(str(albedo), lambert(albedo))))
        image, (warning,) = warnings_of(layout)
        assert "nothing says which is on top" in warning
        assert image == pytest.approx(float(warning.split('"')[1]), rel=1e-4)
        shown.append(image)
    assert np.array_equal(*shown)


def test_what_cannot_be_resolved_draws_a_warning(tmp_path):
    layout = Layout("upright", tmp_path)
    add_block_on(layout, lambert(0.5))
    layout.add(rectangle(layout.material(lambert(0.5, outerMedium={"ior": 1.5})), 0.5, 0.5))
    assert any("belongs on its other side" in line for line in warnings_of(layout)[1])

    layout = Layout("upright", tmp_path)
    layout.add(Mesh(layout.material(lambert()), np.eye(3), [[0, 1, 2]] * 2000))
    deep, crowded = warnings_of(layout)[1]
    assert "too many layers" in deep
    assert "crowded" in crowded
