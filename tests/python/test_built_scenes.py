"""A built scene has the bits of the same scene in a file. What no file can say has a closed form."""

import numpy as np
import pytest

import argali
from support import gltf, mufflon, s72, ssdd
from support.image_writers import write_png
from support.images import write_pfm

VIEW = {"resolution": (16, 12), "look_from": (0.3, 1.1, 5), "look_at": (0, 0.1, 0), "fov": 41}
RGBA = np.random.default_rng(1).integers(60, 256, (3, 4, 4), np.uint8)
RGB, OTHER_RGB = RGBA[..., :3], RGBA[..., 1:]
UVS = np.array([(0, 0), (1, 0), (1, 1), (0, 1)])
TRIANGLES = [(0, 1, 2), (0, 2, 3)]
PLACES = [
    np.array([(0.75, 0, 0, -1), (0, 1, 0, 0), (0, 0, 1, 0), (0, 0, 0, 1)]),
    np.array([(0, 0, -1, 1.5), (0, 2, 0, 0), (1, 0, 0, 0.5), (0, 0, 0, 1)]),
    np.array([(-3, 0, 0, 0), (0, 0, 1, -1), (0, -3, 0, 0), (0, 0, 0, 1)]),  # It mirrors.
]


def picture(scene, **options):
    return argali.render(scene, **{"spp": 4, "threads": 1} | options).rgb


def assert_same_bits(built, loaded, **options):
    ours = picture(built, **options)
    assert len(np.unique(ours)) > 30 and np.array_equal(ours, picture(loaded, **options))


def gltf_pair(path):
    model, builder = gltf.Model(), argali.SceneBuilder()
    moved = gltf.extensions(KHR_texture_transform={"scale": (2, 1), "offset": (0.25, 0)})
    paint = gltf.surface(
        (0.5, 1, 0.75, 0.875),
        roughness=0.5,
        metallic=0.25,
        baseColorTexture=model.texture(RGBA, wrapS=gltf.MIRROR, wrapT=gltf.CLAMP) | moved,
        metallicRoughnessTexture=model.texture(OTHER_RGB, magFilter=gltf.NEAREST),
    )
    paint |= gltf.extensions(clearcoat={"clearcoatFactor": 0.5, "clearcoatRoughnessFactor": 0.25})
    paint |= {"alphaMode": "BLEND", "normalTexture": model.texture(RGB) | {"scale": 0.5}}
    paint |= {"emissiveFactor": (0.25, 0, 0), "emissiveTexture": model.texture(RGB)}
    normals, colors = (gltf.SQUARE + (0, 0, 4)) / 18**0.5, RGB[0] / 256
    square = model.mesh(model.square(material=model.material(**paint), NORMAL=normals, COLOR_0=colors))
    for place in PLACES:
        model.node(mesh=square, matrix=place.T.ravel())
    lumens = {"intensity": 2 * gltf.LUMENS_PER_WATT}
    model.light({"type": "point", "color": (1, 0.5, 0.25)} | lumens, translation=(0, 1, 2))
    cone = {"innerConeAngle": 0, "outerConeAngle": np.radians(25)}
    model.light({"type": "spot", "spot": cone} | lumens, translation=(-1, 0, 2))
    model.light({"type": "directional"} | lumens)
    model.camera(half_height=2)

    base = builder.add_texture(RGBA, wrap=("mirror", "clamp"), transform=[(2, 0, 0.25), (0, 1, 0)])
    packed, plain = builder.add_texture(OTHER_RGB, nearest=True), builder.add_texture(RGB)
    material = builder.add_material(
        base_color=base * (0.5, 1, 0.75),
        alpha=base * 0.875,
        roughness=0.5 * packed.channel("green"),
        metallic=0.25 * packed.channel("blue"),
        coat_weight=0.5,
        coat_roughness=0.25,
        normal_map=plain * 0.5,
        emission=np.array((0.25, 0, 0)) * plain,
        emits_both_sides=True,
    )
    attributes = {"normals": normals, "uvs": UVS, "colors": colors}
    mesh = builder.add_mesh(gltf.SQUARE, TRIANGLES, material=material, prototype=True, **attributes)
    for place in PLACES:
        builder.add_instance(mesh, place)
    builder.add_point_light((0, 1, 2), (2, 1, 0.5))
    builder.add_spot_light((-1, 0, 2), (0, 0, -1), 2, outer_degrees=25)
    builder.add_distant_light((-0.0, -0.0, -1), 2)  # The signs of its zeros turn the pattern of light paths.
    builder.add_camera((0, 0, 10), (0, 0, 0), orthographic_height=4, far_clip=1000)
    return builder, model.write(path)


@pytest.mark.parametrize(
    ("view", "integrator"), [({"resolution": (12, 12)}, "path"), (VIEW, "bdpt"), (VIEW, "vcm")]
)
def test_gltf(tmp_path, view, integrator):
    builder, path = gltf_pair(tmp_path / "a.glb")
    assert_same_bits(builder.build(**view), argali.load(path, **view), integrator=integrator)


def test_info_and_recorded_paths_are_a_files(tmp_path):
    builder, path = gltf_pair(tmp_path / "a.glb")
    ours, theirs = builder.info(), argali.info(path)
    assert (ours["file"], ours["format"], ours["cameras"]) == ("scene", "built", ["camera 0"])
    assert (ours["counts"], ours["bounds"]) == (theirs["counts"], theirs["bounds"])
    built, loaded = (
        argali.render(scene, spp=1, threads=1, paths=True).paths()
        for scene in (builder.build(**VIEW), argali.load(path, **VIEW))
    )
    assert len(built) == len(loaded) > 30 and np.array_equal(built[0].positions, loaded[0].positions)


MUFFLON_LIGHTS = {
    "point": (
        {"position": [(0.1, 2, 2)], "intensity": [(9, 8, 7)]},
        lambda builder: builder.add_point_light((0.1, 2, 2), (9, 8, 7)),
    ),
    "directional": (
        {"direction": [(0.3, -2, -1.7)], "radiance": [(3, 3, 3)]},
        lambda builder: builder.add_distant_light((0.3, -2, -1.7), 3),
    ),
    "sky": (
        {"sunDir": [(1, 2, 3)], "turbidity": 4, "albedo": 0.3},
        lambda builder: builder.add_sky((-1, -2, -3), turbidity=4, ground_albedo=0.3),
    ),
    "envmap": ({"scale": [(1, 2, 3)]}, lambda builder: builder.add_environment((1, 2, 3))),
}


@pytest.mark.parametrize("light", MUFFLON_LIGHTS)
def test_mufflon(tmp_path, light):
    image = write_png(tmp_path / "a.png", RGB[:2])  # Sides that are powers of two filter without rounding.
    table = ssdd.write(tmp_path / "a.ssdd", ssdd.uniform("brdf", (0.1, 0.2, 0.3)))
    smith = {"shadowingModel": "smith"}
    definitions = {
        "paper": mufflon.lambert(image.name),
        "lamp": mufflon.emissive((1, 2, 0.5)),
        "glass": mufflon.glass(1.4, 0.1, (0.5, 0.1, 0), outerMedium={"ior": 1.1}, **smith),
        "table": {"type": "ssdd", "file": table.name},
        "satin": mufflon.blend(mufflon.lambert(0.7), mufflon.torrance(0.9, 0.2, **smith), 0.75, 0.25),
    }
    scene, builder = mufflon.Scene(), argali.SceneBuilder()
    parts = (
        builder.add_material("lambert", albedo=0.7),
        builder.add_material("mirror", albedo=0.9, ggx_alpha=0.2),
    )
    materials = [
        builder.add_material("lambert", albedo=builder.add_texture(image)),
        builder.add_material("lambert", albedo=0, emission=(1, 2, 0.5)),
        builder.add_material("dielectric", ior=1.4, ggx_alpha=0.1, absorption=(0.5, 0.1, 0), outer_ior=1.1),
        builder.add_material("tabulated", file=table),
        builder.add_material("blend", parts=parts, weight=0.25),
    ]
    scene.materials = definitions
    sheet = {"quads": [(0, 1, 2, 3)], "uvs": UVS, "normals": np.tile((0, 0, 3), (4, 1))}
    name = scene.object(mufflon.Mesh("paper", gltf.SQUARE, **sheet))
    mesh = builder.add_mesh(gltf.SQUARE, material=materials[0], prototype=True, **sheet)
    for place in PLACES:
        scene.instance(name, place)
        builder.add_instance(mesh, place)
    spheres = np.array([(x - 1.7, 0, 1.5, 0.4) for x in range(4)], np.float32)
    scene.add(mufflon.Mesh(list(definitions)[1:], spheres=spheres))
    builder.add_spheres(spheres[:, :3], spheres[:, 3], material=materials, material_indices=[1, 2, 3, 4])
    keys, add_light = MUFFLON_LIGHTS[light]
    scene.light("light", {"type": light} | keys)
    add_light(builder)
    scene.camera((0, 0, 5), (0, 0, 0))
    built = builder.build(**VIEW)
    assert built.files == ["scene", str(image), str(table)]
    assert_same_bits(built, argali.load(scene.write(tmp_path / "a.json"), **VIEW))


def test_scene_72_with_a_wide_sun_a_sphere_light_and_z_up(tmp_path):
    scene, builder = s72.Scene(), argali.SceneBuilder(up=(0, 0, 1))
    floor = s72.rectangle(4, 4)
    floor.normals = np.tile((0, 0, 1), (4, 1))
    scene.place(mesh=scene.mesh(floor, scene.material(s72.lambertian(0.5))))
    scene.light(s72.sun(2, angle=np.radians(20)))
    scene.light(s72.sphere_light(4 * np.pi, radius=0.25), translation=(0, 0, 1))
    builder.add_mesh(
        floor.positions,
        TRIANGLES,
        normals=floor.normals,
        uvs=floor.uvs,
        material=builder.add_material("lambert"),
    )
    builder.add_distant_light((0, 0, -1), 2, radius_degrees=10)
    builder.add_point_light((0, 0, 1), 1, radius=0.25)
    builder.add_camera(VIEW["look_from"], VIEW["look_at"], fov=VIEW["fov"])
    assert_same_bits(builder.build(resolution=(16, 12)), argali.load(scene.write(tmp_path / "a.s72"), **VIEW))


@pytest.mark.parametrize("image", [RGBA, RGBA[..., 0], RGB.astype(np.uint16) * 250, RGB / 64])
def test_an_environment_from_an_array_is_that_from_a_file(tmp_path, image):
    path = tmp_path / ("a.pfm" if image.dtype == float else "a.png")
    write_pfm(path, image) if image.dtype == float else write_png(path, image, 8 * image.itemsize)
    builder = argali.SceneBuilder()
    builder.add_spheres((0, 0, 0), 1, material=builder.add_material())
    from_file = builder.build(environment=path, environment_strength=2, environment_rotation=-50, **VIEW)
    builder.add_environment(2 * builder.add_texture(image), rotation=-50)
    assert_same_bits(builder.build(**VIEW), from_file)


def test_far_doubles_keep_their_digits():
    pictures = []
    for offset in (np.zeros(3), np.array((5e6 + 0.1, 1e5, -3e7 + 0.3))):
        builder = argali.SceneBuilder()
        lamp = builder.add_material("lambert", albedo=0, emission=1)
        tile = builder.add_mesh(gltf.SQUARE * 0.3 + offset, TRIANGLES, material=lamp)
        builder.add_instance(tile, mufflon.translate(0.9, 0, 0))
        builder.add_spheres(offset - (1, 0, 0), 0.3, material=lamp)
        builder.add_camera(offset + (0, 0, 5), offset, fov=30)
        pictures.append(picture(builder.build(resolution=(16, 12))))
    assert pictures[0].mean() > 0.08 and np.array_equal(*pictures)


def swatch(make_material):
    """What a square shows head on, under a white sky."""
    builder = argali.SceneBuilder()
    builder.add_mesh(gltf.SQUARE, TRIANGLES, uvs=UVS, material=make_material(builder))
    builder.add_environment(1)
    builder.add_camera((0, 0, 1), (0, 0, 0), orthographic_height=2)
    return picture(builder.build(resolution=(2, 2)), spp=1024)


def test_a_conductor_reflects_as_fresnel_says():
    eta, k = np.array((0.2, 0.9, 1.4)), np.array((4, 2.5, 1.6))
    seen = swatch(lambda builder: builder.add_material("conductor", eta=eta, k=k, outer_ior=1.3))
    assert seen[0, 0] == pytest.approx(((eta - 1.3) ** 2 + k**2) / ((eta + 1.3) ** 2 + k**2), rel=1e-4)


def test_textures_have_their_top_row_first_and_weigh_blends_and_cut_holes():
    def material(builder):
        image = builder.add_texture(np.array([(0, 51), (204, 255)], np.uint8), nearest=True)
        holes = builder.add_texture([(1, 1), (1, 0.3)], nearest=True)
        parts = (builder.add_material("lambert", albedo=0), builder.add_material("mirror", albedo=0.5))
        return builder.add_material("blend", parts=parts, weight=image, alpha=holes, alpha_cutoff=0.4)

    assert swatch(material)[..., 0] == pytest.approx(np.array([(0, 0.1), (0.4, 1)]), abs=2e-3)


@pytest.mark.parametrize(("focus", "blur"), [(None, 0), (2, 0.5)])
def test_a_lens_blurs_an_edge_by_its_circle_of_confusion(focus, blur):
    """The edge is 4 away. Over a disc of radius r, the mean distance past its diameter is 2 r / 3 pi."""
    builder = argali.SceneBuilder()
    lamp = builder.add_material("lambert", albedo=0, emission=1)
    builder.add_mesh((gltf.SQUARE + (1, 0, 0)) * 9, TRIANGLES, material=lamp)
    fov = np.degrees(2 * np.arctan(1 / 4))
    builder.add_camera((0, 0, 4), (0, 0, 0), fov=fov, lens_radius=0.5, focus_distance=focus)
    left = picture(builder.build(resolution=(2, 2)), spp=4096)[:, 0].mean()
    assert left == pytest.approx(2 * blur / (3 * np.pi), abs=0.01)
