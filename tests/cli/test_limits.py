"""Past a stated limit comes a refusal that names it, within a cap on memory and time."""

import os
import resource
import struct

import numpy as np
import pytest

from support import image_writers as write
from support import mufflon, s72, ssdd
from support.command import failure, run
from support.samples import TEXTURE, mufflon_sample, nff_sample, s72_sample
from support.sanitizers import SANITIZED

CPU_SECONDS, MEMORY_BYTES = 5, 512 * 2**20


def caps():
    def apply():
        resource.setrlimit(resource.RLIMIT_CPU, (CPU_SECONDS, CPU_SECONDS))
        if not SANITIZED:  # Sanitizers reserve terabytes of address space.
            resource.setrlimit(resource.RLIMIT_AS, (MEMORY_BYTES, MEMORY_BYTES))

    return {"preexec_fn": apply}


def refusal(scene, *flags):
    output = scene.with_name("a.pfm")
    message = failure("render", scene, "-o", output, "-q", "-j", 1, "--spp", 1, *flags, **caps())
    assert not output.exists()
    return message


def edited(path, old, new):
    assert old in path.read_bytes()
    path.write_bytes(path.read_bytes().replace(old, new, 1))
    return path


def grown(path, size):
    os.truncate(path, size)  # The file is sparse.


def long_text(folder):
    grown(nff_sample(folder).path, 2**30 + 1)
    return folder / "scene.nff"


def long_buffer(folder):
    path = s72_sample(folder).path
    grown(folder / "scene.b72", 2**36 + 1)
    return path


def deep_json(folder):
    return edited(mufflon_sample(folder).path, b"28.8415", b"[" * 10**6)


def wide_picture(folder):
    return edited(nff_sample(folder).path, b"16 16", b"65537 1")


def large_picture(folder):
    return edited(mufflon_sample(folder).path, b"[16, 16]", b"[20000, 20000]")


def large_texture(folder):
    path = mufflon_sample(folder).path
    edited(folder / TEXTURE, b"IHDR" + struct.pack(">2I", 2, 2), b"IHDR" + struct.pack(">2I", 20000, 20000))
    return path


def long_polygon(folder):
    return edited(nff_sample(folder).path, b"p 4", b"p 2000000000")


def large_number(folder):
    return edited(nff_sample(folder).path, b"0.45", b"1e13")


def large_table(folder):
    axis = ssdd.steps(200, 90)
    return ssdd.write(
        folder / "a.ssdd", ssdd.Grid("spherical", axis, axis, axis, axis).block(np.ones((1, 1)))
    )


def lit_s72():
    scene = s72.Scene()
    scene.camera((0, 3, 1), (0, 0, 0))
    scene.light(s72.sun())
    return scene


def doubled_graph(folder, doublings, links=0, **leaf):
    """`leaf` gives what the node at the bottom holds, as functions of the scene."""
    scene = lit_s72()
    node = scene.node(**{key: add(scene) for key, add in leaf.items()})
    for level in range(links + doublings):
        node = scene.node(children=[node] * (1 if level < links else 2))
    scene.roots.append(node)
    return scene.write(folder / "a.s72")


def add_rectangle(scene):
    return scene.mesh(s72.rectangle())


def many_instances(folder):
    return doubled_graph(folder, 70, mesh=add_rectangle)


def many_lights(folder):
    return doubled_graph(folder, 70, light=lambda scene: scene.add("LIGHT", **s72.sun()))


def many_nodes(folder):
    return doubled_graph(folder, 20, links=200, mesh=add_rectangle)


def many_vertices(folder):
    scene = lit_s72()
    mesh = scene.mesh(s72.Mesh(np.eye(3)), count=3 * 2**29)
    scene["MESH", mesh]["attributes"]["POSITION"]["stride"] = 0
    scene.place(mesh=mesh)
    return scene.write(folder / "a.s72")


def one_mesh(folder, material, mesh=None, places=(None,), encoding=None):
    scene = mufflon.Scene()
    scene.camera((0, 3, 1), (0, 0, 0))
    scene.material("m", material)
    name = scene.object(mesh or mufflon.rectangle("m"))
    for place in places:
        scene.instance(name, place)
    return scene.write(folder / "a.json", encoding)


def many_layers(folder):
    material = mufflon.lambert()
    for _ in range(6):
        material = mufflon.blend(material, material)
    return one_mesh(folder, material)


def deep_layers(folder):
    material = mufflon.lambert()
    for _ in range(100):
        material = mufflon.blend(material, mufflon.lambert())
    return one_mesh(folder, material)


def distant_mesh(folder):
    return one_mesh(folder, mufflon.emissive(), places=[mufflon.translate(1e16, 0, 0)])


def distant_mesh_after_many(folder):
    """Flattening it would take more memory than the cap allows."""
    scene = lit_s72()
    node = scene.node(mesh=add_rectangle(scene))
    for level in range(23):
        node = scene.node(children=[node, node], rotation=s72.turn((1, 2, 3), level))
    far = scene.node(mesh=add_rectangle(scene), translation=(3e15, 0, 0))
    scene.roots += [node, scene.node(children=[far], rotation=s72.turn((1, 1, 0), 40))]
    return scene.write(folder / "a.s72")


def distant_copy_of_an_emitter(folder):
    """Likewise for baking it."""
    mesh = mufflon.Mesh("m", np.eye(3), triangles=[0, 1, 2] * 2**14, normals=np.ones((3, 3)))
    return one_mesh(folder, mufflon.emissive(), mesh, [None] * 2000 + [mufflon.translate(1e16, 0, 0)])


def many_emitters(folder):
    mesh = mufflon.Mesh("m", np.eye(3), triangles=[0, 1, 2] * 2**16, normals=np.ones((3, 3)))
    return one_mesh(folder, mufflon.emissive(), mesh, [None] * 1100)


def large_inflated_mesh(folder):
    path = one_mesh(folder, mufflon.lambert(), encoding=mufflon.Encoding(deflate=True))
    counts = b"LOD_" + struct.pack("<3I", 0, 1, 0)
    grown(edited(folder / "a.mff", counts + struct.pack("<I", 4), counts + struct.pack("<I", 2**30)), 2**26)
    return path


@pytest.mark.parametrize(
    ("make", "limit"),
    [
        (long_text, 2**30),
        (long_buffer, 2**36),
        (deep_json, 256),
        (wide_picture, 65536),
        (large_picture, 2**28),
        (large_texture, 2**28),
        (long_polygon, 20000),
        (large_number, "1e+12"),
        (large_table, 2**28),
        (many_instances, 2**24),
        (many_lights, 2**20),
        (many_nodes, 2**27),
        (many_vertices, 2**29),
        (many_layers, 32),
        (deep_layers, 32),
        (distant_mesh, "1e+15"),
        (distant_mesh_after_many, "1e+15"),
        (distant_copy_of_an_emitter, "1e+15"),
        (many_emitters, 2**26),
        (large_inflated_mesh, "16 GiB"),
    ],
)
def test_a_scene_past_a_limit_is_refused(tmp_path, make, limit):
    message = refusal(make(tmp_path))
    assert "limit" in message
    assert f" {limit}" in message


def test_a_blow_up_that_is_scaled_to_nothing_is_not_followed(tmp_path):
    scene = lit_s72()
    node = scene.node(mesh=add_rectangle(scene))
    for _ in range(24):
        node = scene.node(children=[node, node])
    scene.place(children=[node], scale=(0, 0, 0))
    result = run("info", scene.write(tmp_path / "a.s72"), status=1, **caps())
    assert f"[{len(scene.objects)}]: skipping what is on nodes" in result.stderr


def test_an_image_with_too_many_channels_is_refused(tmp_path):
    path = tmp_path / "a.exr"
    path.write_bytes(write.exr({f"c{i}": np.ones((1, 1)) for i in range(1025)}))
    assert "limit is 1024" in failure("diff", path, path, status=2, **caps())


@pytest.mark.skipif(SANITIZED, reason="needs a cap on address space")
def test_what_is_within_the_limits_but_not_the_memory_is_an_error(tmp_path):
    assert "memory" in refusal(nff_sample(tmp_path).path, "-r", "16000x16000")
    assert "memory" in refusal(doubled_graph(tmp_path, 21, mesh=add_rectangle))
    path = mufflon_sample(tmp_path).path
    (tmp_path / TEXTURE).write_bytes(
        b"#?RADIANCE\nFORMAT=32-bit_rle_rgbe\n\n-Y 12000 +X 12000\n" + bytes(200)
    )
    assert "memory" in refusal(path)
