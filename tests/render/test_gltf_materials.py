"""glTF's textures, materials and lights, against closed forms."""

import numpy as np
import pytest

from support import aspaths, gltf, ssdd
from support.command import failure, info, render, render_exr, run
from support.gltf import (
    CLAMP,
    LUMENS_PER_WATT,
    MIRROR,
    NEAREST,
    SQUARE_UVS,
    Model,
    extensions,
    glow,
    matte,
    surface,
)
from support.images import srgb_to_linear
from support.statistics import Estimate

TEXELS = np.arange(4 * 4 * 3).reshape(4, 4, 3) * 5 + 10
COLORS = srgb_to_linear(TEXELS / 255)
SUN = {"type": "directional", "intensity": np.pi * LUMENS_PER_WATT}  # White that faces it has radiance 1.


@pytest.fixture
def model():
    staged = Model()
    staged.camera()
    return staged


@pytest.fixture
def show(model, tmp_path):
    """Adds the square to the model, and renders it."""

    def with_material(material, *flags, **primitive):
        model.node(mesh=model.mesh(model.square(material=model.material(**material), **primitive)))
        return render(model.write(tmp_path / "a.glb"), "-r", "4x4", "--spp", 4, "-j", 1, *flags).image

    return with_material


def near(expected, tolerance=1e-4):
    return pytest.approx(np.broadcast_to(expected, (4, 4, 3)), rel=tolerance, abs=1e-6)


def assert_mean(image, expected):
    Estimate.of(image.reshape(-1, 3)).assert_near(expected, rounding=1e-4)


def test_emission_is_factor_times_texture_times_strength(model, show):
    material = glow(1, 0.5, 0.25) | {"emissiveTexture": model.texture(TEXELS, magFilter=NEAREST)}
    material |= extensions(emissive_strength={"emissiveStrength": 8})
    assert show(material) == near(COLORS * (8, 4, 2))


def test_the_back_emits_too(show):
    assert show(glow(1, 0.5, 0.25), "--look-from", "0,0,-2", "--look-at", "0,0,0", "--fov", 10) == near(
        (1, 0.5, 0.25)
    )


@pytest.mark.parametrize(
    ("wrap", "order"),
    [({}, [2, 3, 0, 1]), ({"wrapS": CLAMP}, [2, 3, 3, 3]), ({"wrapS": MIRROR}, [2, 3, 3, 2])],
)
def test_samplers_wrap_each_axis(model, show, wrap, order):
    texture = model.texture(TEXELS, magFilter=NEAREST, wrapT=CLAMP, **wrap)
    image = show(glow(1, 1, 1) | {"emissiveTexture": texture}, TEXCOORD_0=SQUARE_UVS + (0.5, -0.25))
    assert image == near(COLORS[[0, 0, 1, 2]][:, order])


def test_a_texture_transform_scales_then_turns_then_moves(model, show):
    """A quarter turn takes (u, v) to (v, -u): the picture turns clockwise."""
    transform = {"scale": (1, 0.5), "rotation": np.pi / 2, "offset": (0.25, 0.5), "texCoord": 1}
    texture = model.texture(TEXELS, magFilter=NEAREST) | extensions(KHR_texture_transform=transform)
    image = show(
        glow(1, 1, 1) | {"emissiveTexture": texture}, TEXCOORD_0=SQUARE_UVS * 0, TEXCOORD_1=SQUARE_UVS
    )
    v, u = (np.mgrid[:4, :4] + 0.5) / 4
    assert image == near(
        COLORS[np.floor(4 * (0.5 - u)).astype(int) % 4, np.floor(4 * (0.25 + 0.5 * v)).astype(int)]
    )


def test_base_colour_is_factor_times_texture_times_vertex_colour(model, show):
    model.light(SUN)
    material = matte((1, 0.5, 0.25), baseColorTexture=model.texture(TEXELS, magFilter=NEAREST))
    colors = model.accessor([(255, 51, 102, 0)] * 4, "u1", normalized=True)
    assert show(material, COLOR_0=colors) == near(COLORS * (1, 0.1, 0.1))


def test_each_texture_has_its_own_coordinates(model, show):
    texture = model.texture(TEXELS, magFilter=NEAREST)
    material = matte(baseColorTexture=texture) | {"emissiveFactor": (1, 1, 1)}
    image = show(material | {"emissiveTexture": texture | {"texCoord": 1}}, TEXCOORD_1=1 - SQUARE_UVS)
    assert image == near(COLORS[::-1, ::-1])


@pytest.mark.parametrize(("is_double_sided", "order", "seen"), [(False, 1, 1), (False, -1, 0), (True, -1, 1)])
@pytest.mark.parametrize("mode", [4, 5, 6])
def test_one_sided_looks_through_the_backs_of_lists_strips_and_fans(
    model, tmp_path, mode, is_double_sided, order, seen
):
    material = model.material(doubleSided=is_double_sided, **glow(1, 1, 1))
    indices = {4: gltf.SQUARE_INDICES, 5: [0, 1, 3, 2], 6: [0, 1, 2, 3]}[mode]
    model.node(
        mesh=model.mesh(model.primitive(gltf.SQUARE * (order, 1, 1), indices, mode=mode, material=material))
    )
    assert render(model.write(tmp_path / "a.glb"), "-r", "4x4", "--spp", 1, "--one-sided").image == near(seen)


def test_unlit_shows_its_base_colour(model, show):
    material = surface((1, 0.5, 0.25), baseColorTexture=model.texture(TEXELS, magFilter=NEAREST))
    assert show(material | extensions(unlit={}) | {"emissiveFactor": (1, 1, 1)}) == near(
        COLORS * (1, 0.5, 0.25)
    )


@pytest.mark.parametrize(
    ("mode", "coverage"),
    [
        ({}, 1),
        ({"alphaMode": "BLEND"}, 0.3),
        ({"alphaMode": "MASK"}, 0),
        ({"alphaMode": "MASK", "alphaCutoff": 0.29}, 1),
    ],
)
def test_alpha_is_factor_times_texture_times_vertex_alpha(model, show, mode, coverage):
    material = matte((0, 0, 0, 0.75), baseColorTexture=model.texture([[(0, 0, 0, 204)]])) | mode
    assert_mean(
        show(material, "--environment", "1,1,1", "--spp", 256, COLOR_0=[(1, 1, 1, 0.5)] * 4), 1 - coverage
    )


@pytest.mark.parametrize(
    ("attributes", "signs"),
    [
        ({}, (1, 1, 1)),
        ({"TEXCOORD_0": SQUARE_UVS * (-1, 1)}, (-1, 1, 1)),
        ({"TANGENT": [(1, 0, 0, -1)] * 4}, (1, -1, 1)),
    ],
)
def test_a_normal_map_has_y_up_the_picture(model, tmp_path, attributes, signs):
    texel = np.array([200, 170, 230])
    material = model.material(**matte(), normalTexture=model.texture([[texel]]) | {"scale": 0.5})
    model.node(mesh=model.mesh(model.square(material=material, NORMAL=[(0, 0, 1)] * 4, **attributes)))
    image, _ = render_exr(model.write(tmp_path / "a.glb"), "-r", "2x2", "--spp", 1, "--aov", "normal")
    expected = (2 * texel / 255 - 1) * (0.5, 0.5, 1) * signs
    assert image.layer("normal", "XYZ")[0, 0] == pytest.approx(expected / np.linalg.norm(expected), abs=1e-3)


@pytest.mark.parametrize(
    ("material", "reflectance"),
    [
        (surface((0, 0, 0), 0), 0.04),
        (surface((0.9, 0.6, 0.3), 0, 1), (0.9, 0.6, 0.3)),
        (surface((0, 0, 0), 0) | extensions(ior={"ior": 2}), 1 / 9),
        (
            surface((0, 0, 0), 0)
            | extensions(specular={"specularFactor": 0.5, "specularColorFactor": (2, 1, 0.5)}),
            (0.04, 0.02, 0.01),
        ),
        (
            surface((0, 0, 0))
            | extensions(specular={"specularFactor": 0}, clearcoat={"clearcoatFactor": 0.5}),
            0.02,
        ),
        # Blender's index of 1000 reflects (999 / 1001)^2.
        (
            surface()
            | extensions(
                pbrSpecularGlossiness={"diffuseFactor": (0, 0, 0, 1), "specularFactor": (0.9, 0.6, 0.3)}
            ),
            np.multiply((0.9, 0.6, 0.3), (999 / 1001) ** 2),
        ),
    ],
)
def test_smooth_surfaces_reflect_by_fresnel(show, material, reflectance):
    assert_mean(show(material, "--environment", "1,1,1", "--spp", 256), reflectance)


def packed(model, channel, byte):
    texel = [255] * 4
    texel["rgba".index(channel)] = byte
    return model.texture([[texel]])


@pytest.mark.parametrize(
    ("extension", "factor", "texture", "channel"),
    [
        (None, "metallicFactor", "metallicRoughnessTexture", "b"),
        (None, "roughnessFactor", "metallicRoughnessTexture", "g"),
        ("specular", "specularFactor", "specularTexture", "a"),
        ("transmission", "transmissionFactor", "transmissionTexture", "r"),
        ("clearcoat", "clearcoatFactor", "clearcoatTexture", "r"),
        ("clearcoat", "clearcoatRoughnessFactor", "clearcoatRoughnessTexture", "g"),
        ("sheen", "sheenRoughnessFactor", "sheenRoughnessTexture", "a"),
        ("pbrSpecularGlossiness", "glossinessFactor", "specularGlossinessTexture", "a"),
    ],
)
def test_a_texture_s_channel_multiplies_its_factor(tmp_path, extension, factor, texture, channel):
    def picture(value, byte=None):
        model = Model()
        model.camera()
        model.light({"type": "point", "intensity": 3000}, translation=(0.5, 0, 1))
        given = {factor: value} | ({texture: packed(model, channel, byte)} if byte else {})
        layers = {
            "clearcoat": {"clearcoatFactor": 1, "clearcoatRoughnessFactor": 0.5},
            "sheen": {"sheenColorFactor": (1, 1, 1)},
        }
        material = surface((0.8, 0.4, 0.2), 0.5, **({} if extension else given))
        material |= extensions(**{extension: layers.get(extension, {}) | given}) if extension else {}
        model.node(mesh=model.mesh(model.square(material=model.material(**material))))
        return render(model.write(tmp_path / "a.glb"), "-r", "4x4", "--spp", 1, "-j", 1).image

    expected = picture(0.45)
    assert picture(0.75, 153) == near(expected, 1e-3)
    assert picture(0.75) != near(expected, 1e-3)


@pytest.mark.parametrize("thickness", [0, 0.1])
def test_a_volume_attenuates_over_its_distance(model, show, thickness):
    """The faces are 3 apart. Without a thickness they are sheets."""
    volume = {"thicknessFactor": thickness, "attenuationColor": (0.9, 0.5, 0.2), "attenuationDistance": 2}
    glass = surface(roughness=0) | extensions(
        transmission={"transmissionFactor": 1}, ior={"ior": 1}, volume=volume
    )
    model.node(
        mesh=model.mesh(model.square(material=model.material(**glass))),
        translation=(0, 0, -3),
        scale=(2, 2, -1),
    )
    expected = np.power(volume["attenuationColor"], 1.5 if thickness else 0)
    assert_mean(show(glass, "--environment", "1,1,1", "--spp", 16), expected)


def test_lux_and_candela_are_divided_by_683(model, show):
    model.light(
        {"type": "directional", "intensity": 2 * LUMENS_PER_WATT, "color": (1, 0, 0)},
        rotation=gltf.quaternion((1, 0, 0), 60),
    )
    lamp = {"type": "point", "intensity": 1e6 * LUMENS_PER_WATT}
    model.light(lamp | {"color": (0, 1, 0)}, translation=(0, 0, 1000), scale=(0, 0, 0))
    model.light(lamp | {"color": (0, 0, 1), "range": 2000}, translation=(0, 0, 1000))
    assert_mean(show(matte(), "--spp", 1024), np.array([1, 1, 1 - 0.5**4]) / np.pi)


@pytest.mark.parametrize("degrees", [10, 30, 36, 41])
def test_a_spot_falls_as_blender_s(model, show, degrees):
    """By a smooth step in the cosine, over the share 1 - inner / outer of the cone's solid angle."""
    cone = {"innerConeAngle": np.radians(10), "outerConeAngle": np.radians(40)}
    spot = {"type": "spot", "intensity": 1e10 * np.pi * LUMENS_PER_WATT, "spot": cone}
    model.light(spot, translation=(0, 0, 1e5), rotation=gltf.quaternion((0, 1, 0), degrees))
    edge = np.cos(np.radians(40))
    ramp = np.clip((np.cos(np.radians(degrees)) - edge) / (0.75 * (1 - edge)), 0, 1)
    assert show(matte()) == near(3 * ramp**2 - 2 * ramp**3, 1e-3)


def test_dim_lights_draw_a_warning_and_only_an_unstaged_model_gets_a_sky(tmp_path):
    model = Model()
    model.light({"type": "directional", "intensity": np.pi})
    model.node(mesh=model.mesh(model.square(material=model.material(**matte()))))
    path, flags = model.write(tmp_path / "a.glb"), ("-r", "4x4", "--spp", 4)
    image, stats = render(path, *flags)
    assert "adding a default sky" in stats["stderr"]
    assert image.mean() > 0.1
    image, stats = render(path, *flags, "--look-from", "0,0,1")
    assert "its lights are dim" in stats["stderr"]
    assert image == near(1 / LUMENS_PER_WATT)


@pytest.mark.parametrize(("strength", "has_sky"), [(1, True), (2, False)])
def test_a_model_that_only_glows_gets_a_sky(tmp_path, strength, has_sky):
    model = Model()
    material = model.material(**glow(1, 1, 1) | extensions(emissive_strength={"emissiveStrength": strength}))
    model.node(mesh=model.mesh(model.square(material=material)))
    image, _ = render(model.write(tmp_path / "a.glb"), "-r", "16x4", "--spp", 1)
    assert (image[0, 0].min() > 0) == has_sky


def test_variants_are_scenarios(model, show, tmp_path):
    for name in "green", "plain":
        model.add("variants", {"name": name}, "KHR_materials_variants")
    mappings = extensions(
        variants={"mappings": [{"material": model.material(**glow(0, 1, 0)), "variants": [0]}]}
    )
    assert show(glow(1, 0, 0), **mappings) == near((1, 0, 0))
    for scenario, color in ("green", (0, 1, 0)), ("plain+scene0", (1, 0, 0)):
        assert render(tmp_path / "a.glb", "-r", "4x4", "--spp", 1, "--scenario", scenario).image == near(
            color
        )
    assert "more than one variant" in failure("info", tmp_path / "a.glb", "--scenario", "green+plain")


def test_a_material_is_replaced_by_its_name(model, show, tmp_path):
    model.light(SUN)
    table = ssdd.write(tmp_path / "grey.ssdd", ssdd.uniform("brdf", np.array([0.5, 0.25, 0.125]) / np.pi))
    assert show(matte() | {"name": "paint"}, "--material", f"paint={table}") == near((0.5, 0.25, 0.125), 1e-3)
    assert [each["name"] for each in info(tmp_path / "a.glb")["materials"]] == ["paint"]


def test_recorded_paths_name_nodes_and_lights(model, tmp_path):
    model.light(SUN | {"name": "sun"})
    model.node(name="wall", mesh=model.mesh(model.square(material=model.material(**matte()))))
    render(model.write(tmp_path / "a.glb"), "-r", "2x2", "--spp", 1, "--paths", tmp_path / "a.aspaths")
    recording = aspaths.read(tmp_path / "a.aspaths")
    assert {tuple(recording.route(path)) for path in recording.paths()} == {("sun", "wall", "front")}


def test_a_checkpoint_resumes_only_with_the_same_textures(tmp_path):
    def scene(texels):
        model = Model()
        model.node(
            mesh=model.mesh(
                model.square(material=model.material(**surface(baseColorTexture=model.texture(texels))))
            )
        )
        return model.write(tmp_path / "a.glb"), "-r", "4x4", "-q"

    saved = "--checkpoint", tmp_path / "a.ckpt"
    whole = render(*scene(TEXELS), "--spp", 4).image
    render(*scene(TEXELS), "--spp", 2, *saved)
    assert np.array_equal(render(*scene(TEXELS), "--spp", 4, *saved, "--resume").image, whole)
    refusal = run(
        "render", *scene(TEXELS[::-1]), "--spp", 8, *saved, "--resume", "-o", tmp_path / "a.pfm", status=1
    )
    assert "the scene's material" in refusal.stderr
