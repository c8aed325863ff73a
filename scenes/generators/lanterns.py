"""Writes lanterns.glb: vases and paper lanterns on a turning stand, in most of glTF's materials."""

from __future__ import annotations

from pathlib import Path

import numpy as np
from modelling import TAU, Floats, arc, bevelled, extrude, grid, lathe, noise, revolve, smoothstep, surface
from numpy.typing import ArrayLike

from support import gltf
from support.gltf import Json, Model, extensions, quaternion
from support.mff import Mesh, unit

UP = (0, 1, 0)
TOP = 0.05  # Of the stand.

BOTTLE = [(0, 0), (0.05, 0.002), (0.105, 0.07), (0.125, 0.17), (0.085, 0.28), (0.032, 0.36), (0.028, 0.44),
          (0.046, 0.49), (0.036, 0.488), (0.02, 0.44), (0, 0.42)]  # fmt: skip
JUG = [(0, 0), (0.055, 0.002), (0.07, 0.04), (0.085, 0.14), (0.07, 0.22), (0.045, 0.26), (0.056, 0.3),
       (0.048, 0.298), (0.036, 0.26), (0, 0.23)]  # fmt: skip
DROP = [(0, 0), (0.04, 0.003), (0.078, 0.05), (0.074, 0.11), (0.036, 0.18), (0.012, 0.24), (0, 0.26)]
CUSHION = [(0, 0), (0.07, 0.002), (0.105, 0.02), (0.102, 0.046), (0.06, 0.058), (0, 0.046)]


def add_mesh(model: Model, name: str, mesh: Mesh, material: int, **more: Json) -> int:
    """Normals are stored as shorts, by KHR_mesh_quantization."""
    normals = model.accessor(np.round(np.asarray(mesh.normals) * 32767), "i2", normalized=True)
    uvs = np.asarray(mesh.uvs).reshape(-1, 2) * (1, -1) + (0, 1)
    primitive = model.primitive(
        mesh.positions, mesh.triangles, NORMAL=normals, TEXCOORD_0=uvs, material=material, **more
    )
    return model.mesh(primitive, name=name)


def texture(model: Model, start: ArrayLike, end: ArrayLike, share: Floats) -> Json:
    """Between two colours, in bytes. Sixteen steps deflate well."""
    steps = np.round(np.clip(share, 0, 1) * 15)[..., None] / 15
    return model.texture(np.round((1 - steps) * np.asarray(start) + steps * np.asarray(end)).astype(int))


def texel_centres(rows: int, columns: int) -> tuple[Floats, Floats]:
    u, v = grid(rows, columns)
    return u[:-1, :-1] + 0.5 / columns, v[:-1, :-1] + 0.5 / rows


def ball(radii: ArrayLike, segments: int) -> Mesh:
    return surface("", revolve(arc((0, 0), radii, (-0.25, 0.25), segments // 2), segments))


def add_bottle(model: Model, stand: int) -> None:
    """Glaze with veins of gold, which one texture makes metal. Each glaze is a variant."""
    u, v = texel_centres(256, 256)
    veins = smoothstep(0.05, 0.02, np.abs(noise(u, v, (3, 4), seed=5, octaves=3)))
    finish = texture(model, (0, 90, 0), (0, 70, 255), veins)
    materials = []
    for name, glaze in ("cobalt", (16, 42, 120)), ("celadon", (140, 184, 160)):
        color = texture(model, glaze, (255, 214, 130), veins)
        definition = gltf.surface(metallic=1, baseColorTexture=color, metallicRoughnessTexture=finish)
        materials.append(
            model.material(name=name, **definition, **extensions(clearcoat={"clearcoatFactor": 1}))
        )
        model.add("variants", {"name": name}, "KHR_materials_variants")
    mappings = [{"material": material, "variants": [i]} for i, material in enumerate(materials)]
    mesh = add_mesh(
        model, "bottle", lathe("", BOTTLE, 40), materials[0], **extensions(variants={"mappings": mappings})
    )
    model.node(stand, name="bottle", mesh=mesh, translation=(0.02, TOP, -0.1))


def add_ornaments(model: Model, stand: int) -> None:
    volume = {"thicknessFactor": 0.1, "attenuationColor": (0.25, 0.8, 0.62), "attenuationDistance": 0.1}
    ornaments = [
        (
            "copper",
            lathe("", JUG, 32),
            (-0.23, TOP, 0),
            gltf.surface((0.95, 0.6, 0.45), 0.3, 1)
            | extensions(anisotropy={"anisotropyStrength": 0.8, "anisotropyRotation": np.pi / 2}),
        ),
        (
            "glass",
            lathe("", DROP, 32),
            (0.24, TOP + 0.0005, 0.06),
            gltf.surface(roughness=0) | extensions(transmission={"transmissionFactor": 1}, volume=volume),
        ),
        (
            "velvet",
            lathe("", CUSHION, 32),
            (-0.02, TOP, 0.2),
            gltf.surface((0.16, 0.004, 0.015))
            | extensions(
                specular={"specularFactor": 0},
                sheen={"sheenColorFactor": (1, 0.25, 0.3), "sheenRoughnessFactor": 0.5},
            ),
        ),
        (
            "pearl",
            ball(0.036, 24),
            (-0.02, TOP + 0.083, 0.2),
            gltf.surface((0.95, 0.9, 0.85), 0.35, 0.5) | extensions(clearcoat={"clearcoatFactor": 1}),
        ),
    ]
    for name, mesh, place, definition in ornaments:
        model.node(
            stand,
            name=name,
            mesh=add_mesh(model, name, mesh, model.material(name=name, **definition)),
            translation=place,
        )


def add_stand(model: Model) -> int:
    """It has a ring of beads, which are instances, and turns once in eight seconds."""
    lacquer = model.material(name="lacquer", **gltf.surface((0.02, 0.012, 0.01), 0.15))
    disc = surface("", revolve(bevelled([(0.4, 0), (0.4, TOP), (0, TOP)], 0.004), 72))
    stand = model.node(name="stand", mesh=add_mesh(model, "stand", disc, lacquer))
    angles = np.linspace(0, TAU, 96, endpoint=False)
    places = np.stack(np.broadcast_arrays(0.404 * np.cos(angles), TOP / 2, 0.404 * np.sin(angles)), axis=-1)
    brass = model.material(name="brass", **gltf.surface((0.95, 0.75, 0.4), 0.25, 1))
    copies = extensions(EXT_mesh_gpu_instancing={"attributes": {"TRANSLATION": model.accessor(places)}})
    model.node(stand, name="beads", mesh=add_mesh(model, "bead", ball(0.011, 12), brass), **copies)
    model.animate(
        stand, "rotation", np.arange(5) * 2, [quaternion(UP, 90 * i) for i in range(5)], name="turn"
    )
    return stand


def facing(place: ArrayLike, target: ArrayLike) -> Json:
    """A node's pose, which points its -z at the target."""
    x, y, z = unit(np.subtract(place, target))
    half_pitch, half_yaw = -np.arcsin(y) / 2, np.arctan2(x, z) / 2
    sp, cp, sy, cy = np.sin(half_pitch), np.cos(half_pitch), np.sin(half_yaw), np.cos(half_yaw)
    return {"translation": place, "rotation": np.round([cy * sp, sy * cp, -sy * sp, cy * cp], 6)}


def add_lanterns(model: Model) -> None:
    _, v = texel_centres(256, 1)
    ribs = smoothstep(1, 0.75, np.cos(16 * TAU * v)) * 0.5 + 0.5
    paper = texture(model, (70, 14, 0), (255, 196, 120), ribs * np.sin(np.pi * v) ** 2)
    definition = gltf.surface((0.3, 0.2, 0.1)) | extensions(emissive_strength={"emissiveStrength": 2})
    material = model.material(name="paper", emissiveFactor=(1, 1, 1), emissiveTexture=paper, **definition)
    mesh = add_mesh(model, "lantern", ball((1, 0.9), 32), material)
    for x, z, radius in (-0.72, -0.42, 0.2), (0.74, -0.5, 0.15), (0.62, -0.08, 0.085):
        model.node(name="lantern", mesh=mesh, translation=(x, round(0.89 * radius, 4), z), scale=[radius] * 3)


def add_studio(model: Model) -> None:
    sweep = extrude([(3, 0), (-0.7, 0), *arc((-0.8, 0.7), 0.7, (0.75, 0.5), 12), (-1.5, 0.8), (-1.5, 3)], 8)
    slate = model.material(name="slate", **gltf.surface((0.06, 0.085, 0.11), 0.6))
    model.node(name="backdrop", mesh=add_mesh(model, "backdrop", surface("", sweep), slate))
    cloth = gltf.glow(0.9, 0.95, 1) | extensions(emissive_strength={"emissiveStrength": 14})
    softbox = model.mesh(model.square(material=model.material(name="softbox", **cloth)), name="softbox")
    model.node(name="key", mesh=softbox, scale=(0.45, 0.6, 1), **facing((-1.5, 1.4, 1.1), (0, 0.2, 0)))
    model.node(name="rim", mesh=softbox, scale=(0.1, 0.6, 1), **facing((1.6, 1.1, 0.2), (0, 0.2, 0)))
    cone = {"innerConeAngle": 0, "outerConeAngle": 0.45}
    spot = {"name": "halo", "type": "spot", "color": (0.6, 0.85, 1), "intensity": 20000, "spot": cone}
    model.light(spot, **facing((0, 1.9, 0), (0, 0.15, -1.25)))
    lens = {
        "name": "front",
        "type": "perspective",
        "perspective": {"yfov": 0.42, "aspectRatio": 16 / 9, "znear": 0.1},
    }
    model.node(camera=model.add("cameras", lens), **facing((0, 0.62, 2.0), (0, 0.22, 0)))


def main() -> None:
    model = Model()
    stand = add_stand(model)
    add_bottle(model, stand)
    add_ornaments(model, stand)
    add_lanterns(model)
    add_studio(model)
    model.json["scenes"][0]["name"] = "studio"
    model.json["extensionsRequired"] = ["KHR_mesh_quantization"]
    model.write(Path(__file__).parents[1] / "lanterns.glb")


if __name__ == "__main__":
    main()
