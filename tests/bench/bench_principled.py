"""What a sample of a principled material costs, beside one of Lambert plus GGX.

The scene is a ball in a box, all of the one material, so that shading is most of the work. Times are for each
ray traced, since materials end paths at different rates.
"""

import resource
import tempfile
from pathlib import Path

from support import mufflon as m
from support.command import render

ROUNDS = 5
PAINT = {"type": "principled", "baseColor": 0.7}
MATERIALS = {
    "Lambert plus GGX": m.blend(m.lambert(0.7), m.torrance(0.04, 0.25, shadowingModel="smith")),
    "plastic": PAINT,
    "metal": PAINT | {"metallic": 1},
    "half metal, anisotropic": PAINT | {"metallic": 0.5, "anisotropy": 0.5},
    "glass": PAINT | {"transmission": 1},
    "plastic with sheen": PAINT | {"sheenWeight": 1},
    "plastic with a coat": PAINT | {"coatWeight": 1},
    "all at once": PAINT | {"metallic": 0.3, "transmission": 0.3, "coatWeight": 1, "sheenWeight": 1},
}


def write_scene(material: m.Json, path: Path) -> Path:
    scene = m.Scene((128, 128))
    scene.camera((0, 1, 0.95), (0, 0.6, -1), fov=80)
    scene.material("all", material)
    scene.add(m.box("all", (-1, 0, -1), (1, 2, 1), inward=True))
    scene.add(m.sphere("all", (0, 0.5, -0.3), 0.5))
    scene.add(
        m.rectangle(scene.material("lamp", m.emissive(5)), 0.6, 0.6),
        m.translate(0, 1.9, 0) @ m.scale(1, -1, -1),
    )
    return scene.write(path)


def seconds_a_ray(scene: Path) -> float:
    before = resource.getrusage(resource.RUSAGE_CHILDREN).ru_utime
    stats = render(scene, "-i", "path", "--spp", 32, "--threads", 1).stats
    rays = stats["rays"]
    return (resource.getrusage(resource.RUSAGE_CHILDREN).ru_utime - before) / (
        rays["camera"] + rays["reflection"] + rays["refraction"]
    )


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        scenes = [
            write_scene(material, Path(folder) / f"{i}.json") for i, material in enumerate(MATERIALS.values())
        ]
        rounds = [[seconds_a_ray(scene) for scene in scenes] for _ in range(ROUNDS)]
    best = [min(times) for times in zip(*rounds, strict=True)]
    print("| material | ns a bounce | ratio |\n|---|--:|--:|")
    for name, seconds in zip(MATERIALS, best, strict=True):
        print(f"| {name} | {1e9 * seconds:.0f} | {seconds / best[0]:.2f}x |")


if __name__ == "__main__":
    main()
