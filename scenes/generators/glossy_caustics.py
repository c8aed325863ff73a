"""Metal rings, a bowl and frosted glass, none quite smooth, which focus a small lamp on the floor."""

from __future__ import annotations

from interior import RESOLUTION, bowl, shell, standing
from modelling import arc, bevelled, revolve, surface
from studio import metal, save

from support.mufflon import Mesh, Scene, emissive, glass, lambert, sphere


def ring(material: str, radius: float, height: float) -> Mesh:
    inner = radius - 0.008
    return surface(
        material, revolve(bevelled([(radius, 0), (radius, height), (inner, height), (inner, 0)], 0.001), 96)
    )


def main() -> None:
    scene = Scene(resolution=RESOLUTION)
    scene.camera((0.05, 1.1, 1.15), target=(0.03, 0, -0.06), fov=27)
    scene.material("floor", lambert((0.55, 0.54, 0.52)))
    scene.material("walls", lambert((0.18, 0.22, 0.32)))
    scene.add(
        shell(["walls", "walls", "floor", "walls", "walls", "walls"], (-1.5, 0, -1.2), (1.5, 1.6, 1.5)),
        name="room",
    )
    scene.material("lamp", emissive((1, 0.93, 0.82), scale=[2200] * 3))
    scene.add(sphere("lamp", (-1.05, 0.68, -0.4), 0.02), name="lamp")

    scene.material("polished gold", metal((0.95, 0.72, 0.32), 0.02))
    scene.material("satin copper", metal((0.93, 0.54, 0.38), 0.1))
    scene.material("polished silver", metal(0.92, 0.04))
    scene.material("brushed brass", metal((0.9, 0.72, 0.4), 0.18))
    scene.add(ring("polished gold", 0.19, 0.085), standing(0.04, 0, 0.06), "gold ring")
    scene.add(ring("satin copper", 0.13, 0.07), standing(0.46, 0, -0.12), "copper ring")
    scene.add(ring("polished silver", 0.085, 0.045), standing(0.38, 0, 0.21), "silver ring")
    scene.add(bowl("brushed brass", 0.15), standing(0.14, 0, -0.38), "bowl")

    scene.material("frosted glass", glass(1.5, 0.1, shadowingModel="smith"))
    scene.material("etched glass", glass(1.5, 0.04, shadowingModel="smith"))
    scene.add(sphere("etched glass", (-0.41, 0.0805, 0.08), 0.08), name="ball")
    egg = arc((0, 0.1105), (0.075, 0.11), (-0.25, 0.25), 32)
    scene.add(surface("frosted glass", revolve(egg, 64) + (-0.4, 0, -0.3)), name="egg")
    save(scene, "glossy-caustics")


if __name__ == "__main__":
    main()
