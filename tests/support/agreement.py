"""Small scenes of one light, one material and one camera, and a z-test that two integrators agree on them.

The images are 6 x 6, so that each pixel is a block of the picture. Its variance is measured from independent
batches of its own samples.
"""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from . import mufflon as m
from . import s72, ssdd
from .command import render, render_exr
from .images import block_means, write_pfm
from .mff import unit
from .statistics import Estimate

# The options of each estimator. Few light paths reach any one pixel.
ESTIMATORS = {
    "path": "-i path --spp 4096",
    "bdpt": "-i bdpt --spp 2048",
    "light": "-i light --spp 16384",
    "guided path": "-i path --guiding --spp 2048",
    "guided bdpt": "-i bdpt --guiding --spp 1024",
    "auto": "-i auto --unbiased --spp 1024",
}
# Merges have much weight and little blur only where there are many photons, and there is one path for each
# pixel. Neighbouring pixels share photons, so the variance is measured between seeds.
MERGING_SIDE, MERGING = 84, "-i vcm --merge-radius 0.03 --spp 1 --threads 1"
# Each variance comes from 16 batches, so z has Student's distribution with 15 to 30 degrees of freedom. That
# passes 7 at most 4 times in 10^6.
MOST_SIGMAS = 7.0

LAMP, AIM = [0.5, 2.4, 0.4], [-0.5, -2.0, -0.4]
WARM = [9.0, 7.0, 5.0]
PLASTIC = {
    "type": "fresnel",
    "ior": 1.5,
    "layerReflection": m.torrance(1, 0.2),
    "layerRefraction": m.lambert(0.7),
}
CORNERS = np.array([(0, 0, 0.4), (0.4, 0, 0.4), (0.4, 0, 0), (0, 0, 0)])
FOUR_QUADS = m.Mesh("lamp", [CORNERS + (x, 0, z) for x in (-1.2, 0.4) for z in (-1.2, 0.4)], quads=range(16))
MUFFLON_LIGHTS = {
    "quad": lambda scene: _add_emitter(scene, m.rectangle("lamp", 1.2, 0.8), 6.0),
    "textured": lambda scene: _add_emitter(scene, m.box("lamp", (-0.5, 0, -0.4), (0.5, 0.1, 0.4)), "map.pfm"),
    "ellipsoid": lambda scene: _add_emitter(scene, m.sphere("lamp", radius=0.4), 9.0),
    "four quads": lambda scene: _add_emitter(scene, FOUR_QUADS, 6.0),
    "point": {"type": "point", "position": [LAMP], "intensity": [WARM]},
    "spot": {
        "type": "spot",
        "position": [LAMP],
        "direction": [AIM],
        "intensity": [WARM],
        "width": [0.9],
        "falloffStart": [0.3],
    },
    "goniometric": {"type": "goniometric", "position": [LAMP], "map": "map.pfm", "scale": [4.0]},
    "directional": {"type": "directional", "direction": [AIM], "radiance": [[3, 2, 1]]},
    "envmap": {"type": "envmap", "map": "map.pfm", "scale": 1.0},
    "sky": {"type": "sky", "turbidity": 3.0, "sunDir": LAMP, "solarRadius": 0.3},
}
MUFFLON_MATERIALS = {
    "lambert": m.lambert((0.8, 0.5, 0.3)),
    "oren-nayar": {"type": "orennayar", "albedo": [0.7] * 3, "roughness": 0.8},
    "brushed": m.torrance(0.9, [0.15, 0.4], ndf="BS"),
    "plastic": PLASTIC,
    "frosted": m.glass(1.5, 0.3, absorption=(0.1, 0.4, 0.8), shadowingModel="smith"),
    "glass": m.glass(1.5, 0.0, absorption=(0.8, 0.4, 0.1)),
    "varnished": m.blend(m.torrance(1, 0.0), m.lambert(0.9), 0.4, 0.6),
    "in fog": m.lambert(0.8, outerMedium={"ior": 1.0, "absorption": [0.1, 0.2, 0.4]}),
    "cut out": m.lambert(0.8, alpha="holes.pfm"),
    "table": {"type": "ssdd", "file": "one-way.ssdd"},
}
MUFFLON_CAMERAS = {
    "pinhole": {"fov": 45},
    "thin lens": {
        "type": "focus",
        "focalLength": 600,
        "chipHeight": 480,
        "focusDistance": 2,
        "aperture": 1.5,
    },
    "ortho": {"type": "ortho", "width": 2.0, "height": 2.0},
    "clipped": {"fov": 45, "near": 2.1, "far": 3.3},
}
CLOSE_UP = {"fov": 115, "chipHeight": 1800, "near": 0.01}  # Keeps as much floor in view from nearby.
S72_LIGHTS = {
    "sun": s72.sun(3.0, angle=0.8),
    "sphere": s72.sphere_light(100, radius=0.4),
    "soft spot": s72.spot(100, radius=0.4, fov=1.6, blend=0.5),
    "limited": s72.sphere_light(100, radius=0.4, limit=3.0),
    "unshadowed": s72.sphere_light(100, radius=0.4, shadow=0),
    "cube": {"src": "cube.pfm", "type": "cube"},
}
S72_MATERIALS = {
    "pbr": s72.pbr((0.9, 0.6, 0.3), roughness=0.5, metalness=0.4),
    "normal map": s72.lambertian(0.8) | {"normalMap": {"src": "bumps.pfm"}},
    "mirror": {"mirror": {}},
    "environment": {"environment": {}},
}

POINT_LIKE = {"point", "spot", "goniometric", "directional"}
SMOOTH = {"glass", "varnished", "mirror"}


def _add_emitter(scene: m.Scene, mesh: m.Mesh, radiance: m.Color) -> None:
    scene.material("lamp", m.emissive(radiance))
    scene.add(mesh, m.translate(*LAMP) @ m.rotate((1, 0, 0.2), 170) @ m.scale(1, 0.7, 1.2))


def _one_way(light: np.ndarray, viewer: np.ndarray) -> np.ndarray:
    """Far from reciprocal."""
    return 0.02 + 0.15 * light[..., 2:] ** 2 * (1 + 0.5 * viewer[..., :1])


def _write_assets(folder: Path) -> None:
    random = np.random.default_rng(1).random
    write_pfm(folder / "map.pfm", 0.2 + 4 * random((4, 8, 3)) ** 3)
    write_pfm(folder / "cube.pfm", 0.2 + 4 * random((24, 4, 3)) ** 3)
    write_pfm(folder / "holes.pfm", random((6, 6, 1)).repeat(3, axis=2))
    write_pfm(folder / "bumps.pfm", (0.25, 0.25, 0.9) + (0.5, 0.5, 0) * random((4, 4, 3)))
    grid = ssdd.Grid("spherical", ssdd.steps(4, 90), ssdd.steps(4, 90), ssdd.steps(7, 360))
    ssdd.write(folder / "one-way.ssdd", grid.tabulate(_one_way), grid.tabulate(_one_way, "btdf"))


@dataclass(frozen=True)
class Case:
    """A coarse ball of the material between a floor and a wall. In Mufflon its normals lean to one side and
    it is open below, since the factors for entering and leaving glass would cancel."""

    light: str
    material: str
    camera: str = "pinhole"

    def __str__(self) -> str:
        return f"{self.light}-{self.material}-{self.camera}".replace(" ", "_")

    def hides_the_ball(self) -> bool:
        """No path tracer finds a point light in a mirror, so then only the caustic is in view."""
        return self.light in POINT_LIKE and self.material in SMOOTH

    def rivals_of_bdpt(self) -> list[str]:
        if self.hides_the_ball():
            return ["light", "guided bdpt", "vcm", "auto"]
        emits_rays = self.light != "unshadowed" and self.material != "environment"
        plain = ["path", "light"] if emits_rays and self.material not in SMOOTH else ["path"]
        return [*plain, "guided path", "vcm"] if self._tries_shared_state() else plain

    def _tries_shared_state(self) -> bool:
        """Those estimators are slow, so they take every third case, which meets each light and material."""
        light = [*MUFFLON_LIGHTS, *S72_LIGHTS].index(self.light)
        material = [*MUFFLON_MATERIALS, *S72_MATERIALS].index(self.material)
        return self.light == "quad" or (light + material) % 3 == 0

    def write(self, folder: Path) -> Path:
        _write_assets(folder)
        return self._mufflon(folder) if self.light in MUFFLON_LIGHTS else self._s72(folder)

    def _mufflon(self, folder: Path) -> Path:
        scene = m.Scene()
        hidden = self.hides_the_ball()
        eye, target = ((0, 0.7, 0.01), (0, 0, 0)) if hidden else ((0.3, 1.9, 2.0), (0, 0.4, 0))
        camera = MUFFLON_CAMERAS[self.camera]
        wide = {key: value for key, value in CLOSE_UP.items() if hidden and key in camera}
        scene.camera(eye, target, **camera | wide)
        scene.material("room", m.lambert(0.6))
        scene.material("ball", MUFFLON_MATERIALS[self.material])
        scene.add(m.rectangle("room", 3, 3))
        scene.add(m.rectangle("room", 3, 2), m.translate(0, 1, -1.2) @ m.rotate((1, 0, 0), 90))
        ball = s72.ball(0.7, segments=10)
        dome = ball.indices[2:]
        normals = unit(ball.normals + (0.4, 0.0, 0.0))
        mesh = m.Mesh("ball", ball.positions, dome, normals=normals, uvs=ball.uvs)
        scene.add(mesh, m.translate(0.1, 1.2 if hidden else 0.5, 0) @ m.rotate((1, 0, 0), -70))
        light = MUFFLON_LIGHTS[self.light]
        if callable(light):
            light(scene)
        else:
            scene.light("light", light)
        return scene.write(folder / "scene.json")

    def _s72(self, folder: Path) -> Path:
        scene = s72.Scene()
        scene.camera((0.3, -2.0, 1.9), (0, 0, 0.4), vfov=0.8)
        room = scene.material(s72.lambertian(0.6))
        scene.place(mesh=scene.mesh(s72.rectangle(3, 3), room))
        scene.place(mesh=scene.mesh(s72.box((-1.5, 1.2, 0), (1.5, 1.3, 2)), room))
        ball = scene.mesh(s72.ball(0.6, segments=10), scene.material(S72_MATERIALS[self.material]))
        scene.place(mesh=ball, translation=(0.1, 0, 0.7))
        if self.light == "cube":
            scene.environment(S72_LIGHTS["cube"], rotation=s72.turn((1, 2, 3), 40))
        else:
            scene.light(S72_LIGHTS[self.light], (-0.5, 0.4, -2), translation=(0.5, -0.4, 2.4))
        return scene.write(folder / "scene.s72")


def all_cases() -> list[Case]:
    """Every light with every material of its format. Cameras take turns, so each meets every one of both."""
    cameras = list(MUFFLON_CAMERAS)
    return [
        Case(light, material, cameras[(i + j) % len(cameras)])
        for i, light in enumerate(MUFFLON_LIGHTS)
        for j, material in enumerate(MUFFLON_MATERIALS)
    ] + [Case(light, material) for light in S72_LIGHTS for material in S72_MATERIALS]


def estimate_blocks(scene: Path, integrator: str, seed: int, *flags: object) -> Estimate:
    if integrator == "vcm":
        fine = *MERGING.split(), "-r", f"{MERGING_SIDE}x{MERGING_SIDE}", *flags
        images = [render(scene, *fine, "--seed", 100 * seed + batch).image for batch in range(16)]
        return Estimate.of([block_means(image, MERGING_SIDE // 6) for image in images])
    settings = "--resolution", "6x6", "--aov", "variance", "--threads", 1, "--seed", seed
    image, _ = render_exr(scene, *ESTIMATORS[integrator].split(), *settings, *flags)
    return Estimate(image.layer(), np.sqrt(image.layer("variance")))


def largest_z(case: Case, folder: Path, *flags: object) -> dict[str, float]:
    """Of any block or of their sum, between bdpt and each other integrator that can sample the scene."""
    scene = case.write(folder)
    bidirectional = estimate_blocks(scene, "bdpt", 1, *flags)
    assert np.mean(bidirectional.mean > 0) > 0.3, "the scene is too dark to show anything"
    largest = {}
    for seed, rival in enumerate(case.rivals_of_bdpt(), start=2):
        difference = estimate_blocks(scene, rival, seed, *flags) - bidirectional
        rounding = 1e-5 * bidirectional.mean.mean()
        z = difference.mean / (difference.error + rounding)
        overall = difference.mean.sum(axis=(0, 1)) / np.sqrt(
            ((difference.error + rounding) ** 2).sum(axis=(0, 1))
        )
        largest[rival] = float(max(np.abs(z).max(), np.abs(overall).max()))
    return largest
