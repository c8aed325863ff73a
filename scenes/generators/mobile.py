"""A hanging mobile that turns once in 8 seconds. Each tier is one subtree, used twice."""

import numpy as np
from studio import FOLDER

from support import s72

SECONDS = 8
TIERS = [(0.21, 0.36, 35, 2), (0.46, 0.42, -32, -1), (0.92, 0.42, 8, 1)]  # Reach, drop, degrees, and turns.


def dusk() -> s72.Json:
    """A cube map that is warm at the horizon and blue overhead."""
    s, t = np.meshgrid(*[np.linspace(-1, 1, 33)[1::2]] * 2)
    one = np.ones_like(s)
    heights = np.concatenate([-s, s, t, -t, one, -one]) / np.tile(np.sqrt(1 + s * s + t * t), (6, 1))
    glow = np.exp(-5 * np.abs(heights))[..., None]
    radiance = glow * (0.3, 0.2, 0.16) + (1 - glow) * (0.04, 0.08, 0.17)
    exponent = np.ceil(np.log2(radiance.max(axis=2, keepdims=True)))
    rgbe = np.dstack([np.minimum(radiance * 256 / 2**exponent, 255), exponent + 128])
    return s72.texture(
        FOLDER / "textures/dusk.png", rgbe, src="textures/dusk.png", type="cube", format="rgbe"
    )


def dimples() -> s72.Json:
    """A normal map of hammered metal."""
    u, v = np.meshgrid(*[np.arange(64) / 64 * 2 * np.pi] * 2)
    slopes = np.dstack(
        [0.16 * np.sin(12 * u) * np.cos(6 * v), 0.16 * np.cos(12 * u) * np.sin(6 * v), u * 0 + 1]
    )
    normals = slopes / np.linalg.norm(slopes, axis=2, keepdims=True)
    return s72.texture(
        FOLDER / "textures/dimples.png", np.round(127.5 * (normals + 1)), src="textures/dimples.png"
    )


def backdrop() -> s72.Mesh:
    """A floor that curves up into a wall."""
    angles = np.concatenate([[0], np.linspace(0, np.pi / 2, 13), [np.pi / 2]])
    normals = np.column_stack([0 * angles, -np.sin(angles), np.cos(angles)])
    profile = (0, 1, 1.2) - 1.2 * normals
    profile[0, 1], profile[-1, 2] = -6, 4
    return s72.grid(profile[:, None] + [(-8, 0, 0), (8, 0, 0)], np.stack([normals] * 2, axis=1))


def pendants(scene: s72.Scene) -> list[str]:
    materials = {
        "gold": s72.pbr((1, 0.72, 0.3), 0.3, 1) | {"normalMap": dimples()},
        "red": s72.pbr((0.7, 0.04, 0.03), 0.3),
        "teal": s72.pbr((0.02, 0.35, 0.4), 0.35),
        "ivory": s72.pbr((0.85, 0.78, 0.62), 0.4),
    }
    ball = scene["MESH", scene.mesh(s72.ball(1, 32), name="ball")]
    scene.objects.remove(ball)
    nodes = []
    for (name, definition), radius in zip(materials.items(), (0.2, 0.13, 0.15, 0.18)):
        scene.objects.append(
            ball | {"name": f"{name} ball", "material": scene.material(definition, name=name)}
        )
        nodes.append(
            scene.node(name=name, mesh=f"{name} ball", scale=[radius] * 3, translation=(0, 0, -radius))
        )
    return nodes


def add_tier(scene: s72.Scene, name: str, rank: int, ends: list[str]) -> str:
    """A bar with a node hanging from each end, one lower than the other."""
    reach, drop, degrees, turns = TIERS[rank]
    parts = [scene.node(mesh="wire", translation=(-reach, 0, 0), scale=(2 * reach, 0.014, 0.014))]
    for x, length, end in zip((-reach, reach), (0.5 * drop, 1.3 * drop), ends):
        parts.append(scene.node(mesh="thread", translation=(x, 0, 0), scale=(1, 1, length)))
        parts.append(scene.node(children=[end], translation=(x, 0, -length)))
    scene.node(name=name, children=parts)
    keys = {SECONDS * k / 8: s72.turn((0, 0, 1), degrees + 45 * k * turns) for k in range(9)}
    scene.driver(name, "rotation", keys, interpolation="SLERP")
    return name


def main() -> None:
    scene = s72.Scene()
    scene.camera((0.5, -6, 1.9), (0.1, 0, 1.3), name="front", aspect=1.5, vfov=0.46)
    scene.camera((2.6, -2.4, 0.4), (0.2, 0, 1.4), name="below", aspect=1.5, vfov=0.7)
    scene.environment(dusk())
    key, rim = np.array([(-2.2, -4.8, 2.9), (4, -1.5, 3.5)])
    warm = s72.spot(1050, 0.16, fov=0.66, blend=0.4, name="key", tint=(1, 0.86, 0.68), shadow=1024)
    cool = s72.sphere_light(70, 0.5, limit=12, name="fill", tint=(0.5, 0.7, 1), shadow=1024)
    scene.light(warm, (-0.3, 0, 1.45) - key, translation=key)
    scene.light(cool, translation=rim)
    scene.place(mesh=scene.mesh(backdrop(), scene.material(s72.lambertian(0.6), name="plaster"), name="wall"))

    steel = scene.material(s72.pbr(0.08, 0.4, 1), name="steel")
    scene.mesh(s72.box((0, -0.5, -0.5), (1, 0.5, 0.5)), steel, name="wire")
    scene.mesh(s72.box((-0.002, -0.002, -1), (0.002, 0.002, 0)), steel, name="thread")
    gold, red, teal, ivory = pendants(scene)
    pairs = [add_tier(scene, "warm pair", 0, [red, gold]), add_tier(scene, "cool pair", 0, [teal, ivory])]
    top = add_tier(scene, "top", 2, [add_tier(scene, "branch", 1, pairs)] * 2)
    cord = scene.node(mesh="thread", scale=(1, 1, -3))
    scene.place(children=[top, cord], translation=(0, 0, 2.35))
    scene.write(FOLDER / "mobile.s72")


if __name__ == "__main__":
    main()
