"""Renders a test's scene with Mitsuba 3, as an independent check of ours.

    ours = over_seeds(scene.write(tmp_path / "scene.json"), "--spp", 256)
    theirs = Oracle(scene, sky={"type": "constant"}).over_seeds(spp=256)
    assert_agree(ours, theirs)

The camera, the geometry and the materials are translated. Lights are not: give them as Mitsuba's plugins.
"""

from __future__ import annotations

from collections.abc import Callable

import mitsuba as mi
import numpy as np
from numpy.typing import ArrayLike, NDArray

from .mff import unit
from .mufflon import Json, Mesh, Scene
from .statistics import Estimate, image_mean

mi.set_variant("scalar_rgb")


class Oracle:
    def __init__(self, scene: Scene, max_depth: int | None = None, **plugins: Json) -> None:
        """`max_depth` counts as --max-depth does."""
        integrator = {"type": "path", "max_depth": -1 if max_depth is None else max_depth + 1}
        shapes = {f"shape{index}": shape for index, shape in enumerate(_shapes(scene))}
        self.scene = mi.load_dict(
            {"type": "scene", "integrator": integrator, "sensor": _sensor(scene), **shapes, **plugins}
        )

    def render(self, spp: int, seed: int = 0) -> NDArray:
        """Height x width x RGB, top row first. Mitsuba wants `spp` to be a square."""
        return np.array(mi.render(self.scene, spp=spp, seed=seed), np.float64)

    def over_seeds(
        self, spp: int, seeds: int = 8, measure: Callable[[NDArray], ArrayLike] = image_mean
    ) -> Estimate:
        return Estimate.of([measure(self.render(spp, seed + 1)) for seed in range(seeds)])


def assert_agree(ours: Estimate, theirs: Estimate, within: float = 0.01) -> None:
    """Demands a relative difference below `within`, and so little noise that this means something."""
    difference = ours - theirs
    relative, noise = difference.mean / theirs.mean, difference.error / theirs.mean
    assert np.all(noise <= within / 3), f"more samples are needed: the relative error is {noise}"
    assert np.all(np.abs(relative) <= within), f"{ours.mean} is {relative} off Mitsuba's {theirs.mean}"


def transform(matrix: ArrayLike) -> mi.ScalarTransform4f:
    return mi.ScalarTransform4f(np.asarray(matrix, float).tolist())


def rgb(color: ArrayLike) -> Json:
    return {"type": "rgb", "value": np.broadcast_to(color, 3).astype(float).tolist()}


def bsdf(material: Json) -> Json:
    """Only materials that both programs define alike."""
    if material["type"] != "microfacet":
        return {"type": "twosided", "front": _reflector(material)}
    smooth = not np.any(material["roughness"])
    surface = {"type": "dielectric"} if smooth else {"type": "roughdielectric", **_microfacets(material)}
    return surface | {"int_ior": float(material["ior"]), "ext_ior": 1.0}


def _reflector(material: Json) -> Json:
    match material:
        case {"type": "lambert", "albedo": albedo}:
            return {"type": "diffuse", "reflectance": rgb(albedo)}
        case {"type": "emissive"}:
            return {"type": "diffuse", "reflectance": rgb(0)}
        case {"type": "torrance", "albedo": albedo}:
            return {"type": "roughconductor", "specular_reflectance": rgb(albedo), **_microfacets(material)}
        case {"type": "fresnel", "ior": [n, k], "layerRefraction": {"albedo": [0, 0, 0]}}:
            return _reflector(material["layerReflection"]) | {"eta": rgb(n), "k": rgb(k)}
        case {"type": "blend", "factorA": a, "factorB": b} if a + b == 1:
            layers = {key: _reflector(material[key]) for key in ("layerA", "layerB")}
            return {"type": "blendbsdf", "weight": float(b), **layers}
    raise ValueError(f"Mitsuba has no equivalent of {material}")


def _microfacets(material: Json) -> Json:
    assert material["shadowingModel"] == "smith", "Mitsuba has no V-cavities"
    alpha_u, alpha_v = np.broadcast_to(material["roughness"], 2).astype(float).tolist()
    distribution = {"GGX": "ggx", "BS": "beckmann"}[material.get("ndf", "GGX")]
    return {"distribution": distribution, "alpha_u": alpha_u, "alpha_v": alpha_v}


def _sensor(scene: Scene) -> Json:
    camera = next(iter(scene.cameras.values()))
    position, forward, up = (np.asarray(camera[key][0], float) for key in ("path", "viewDir", "up"))
    width, height = scene.resolution
    return {
        **(
            _thin_lens(camera) if camera["type"] == "focus" else {"type": "perspective", "fov": camera["fov"]}
        ),
        "fov_axis": "y",
        "to_world": mi.ScalarTransform4f().look_at(position, position + forward, up),
        "film": {"type": "hdrfilm", "width": width, "height": height, "rfilter": {"type": "box"}},
        "sampler": {"type": "multijitter"},
    }


def _thin_lens(camera: Json) -> Json:
    """The format gives the lens and the chip in millimetres."""
    focal_length, distance = camera["focalLength"] / 1000, camera["focusDistance"]
    tangent = camera["chipHeight"] / 2000 * (1 / focal_length + 1 / distance)
    return {
        "type": "thinlens",
        "fov": float(np.degrees(2 * np.arctan(tangent))),
        "aperture_radius": focal_length / (2 * camera["aperture"]),
        "focus_distance": float(distance),
    }


def _shapes(scene: Scene) -> list[Json | mi.Mesh]:
    """Each mesh must have one material, and each sphere a uniform scale."""
    shapes = []
    for instance in scene.geometry.instances:
        mesh, to_world = scene.geometry.objects[instance.object_name][0], np.asarray(instance.to_world)
        material = scene.materials[mesh.material]
        surface = {"bsdf": bsdf(material)}
        if material["type"] == "emissive":
            surface["emitter"] = {"type": "area", "radiance": rgb(material["radiance"])}
        for *centre, radius in mesh.spheres.tolist():
            placement = {"center": centre, "radius": radius, "to_world": transform(to_world)}
            shapes.append({"type": "sphere", **placement, **surface})
        if len(mesh.positions) > 0:
            shapes.append(_mesh(mesh.flat() if mesh.normals is None else mesh, to_world, surface))
    return shapes


def _mesh(mesh: Mesh, to_world: NDArray, surface: Json) -> mi.Mesh:
    properties = mi.Properties()
    for name, plugin in surface.items():
        properties[name] = mi.load_dict(plugin)
    triangles = np.concatenate([mesh.triangles, mesh.quads[:, [0, 1, 2]], mesh.quads[:, [0, 2, 3]]])
    result = mi.Mesh("mesh", len(mesh.positions), len(triangles), properties, True, True)
    arrays = mi.traverse(result)
    arrays["vertex_positions"] = (mesh.positions @ to_world[:3, :3].T + to_world[:3, 3]).ravel()
    arrays["vertex_texcoords"] = mesh.uvs.ravel()
    arrays["faces"] = triangles.astype(np.uint32).ravel()
    arrays.update()
    arrays["vertex_normals"] = unit(mesh.normals @ np.linalg.inv(to_world[:3, :3])).ravel()
    arrays.update()  # A second time, because new positions make Mitsuba compute its own normals.
    return result
