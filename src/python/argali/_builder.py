"""Making a scene from arrays."""

import json
import os
from collections.abc import Mapping, Sequence
from ctypes import POINTER, c_int, c_void_p
from typing import Any, Literal, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from . import _arguments as check
from . import _items as items
from . import _specs as specs
from ._arguments import FilePath
from ._errors import Error, Notes
from ._items import Material, Mesh, Texture, Triple
from ._job import call_with_notes
from ._library import Fallible, Handle, take_text
from ._lights import LightAdder
from ._scene import REPORT_STYLES, Scene, ag_scene_free, set_environment, set_materials, set_view
from ._structs import ag_notes, ag_scene_options

_OPTIONS, _NOTES = POINTER(ag_scene_options), POINTER(ag_notes)
ag_scene_builder_inspect = Fallible("ag_scene_builder_inspect", c_void_p, c_void_p, _OPTIONS, c_int, _NOTES)
ag_scene_build = Fallible("ag_scene_build", c_void_p, c_void_p, _OPTIONS, _NOTES)

Wrap: TypeAlias = Literal["repeat", "clamp", "mirror"]
MaterialType: TypeAlias = Literal[
    "principled", "lambert", "mirror", "conductor", "dielectric", "tabulated", "blend"
]
TEXEL_ENCODINGS = ("by_use", "linear", "srgb")
TEXTURE_WRAPS = ("repeat", "clamp", "mirror")
MATERIAL_TYPES = ("principled", "lambert", "mirror", "conductor", "dielectric", "tabulated", "blend")


class SceneBuilder(LightAdder):
    """Collects the items of a scene. It copies their arrays, and one that it refuses changes nothing.

    Space is right-handed, colours are linear, one number is a grey, and angles are in degrees. `name` stands
    for a file's in errors. The axis nearest to `up` is the top of skies, environments and cameras.
    """

    def add_texture(
        self,
        image: FilePath | ArrayLike,
        *,
        encoding: Literal["by_use", "linear", "srgb"] = "by_use",
        wrap: Wrap | tuple[Wrap, Wrap] = "repeat",
        nearest: bool = False,
        transform: ArrayLike | None = None,
        name: str | None = None,
    ) -> Texture:
        """A file, or an array of height x width (x 1 to 4 channels) with the top row first, where v is 1.

        Floats are linear. By default uint8 and uint16 are sRGB where they give a colour. `transform` is
        2 x 3, and takes a mesh's (u, v, 1) to the image.
        """
        wraps = [wrap, wrap] if isinstance(wrap, str) else check.items("wrap", wrap)
        if len(wraps) != 2:
            raise Error(f"wrap must be one word, or one for u and one for v, not {wrap}")
        spec = specs.ag_texture_spec(
            encoding=check.choice("encoding", encoding, TEXEL_ENCODINGS),
            wrap_u=check.choice("wrap", wraps[0], TEXTURE_WRAPS),
            wrap_v=check.choice("wrap", wraps[1], TEXTURE_WRAPS),
            nearest=check.flag("nearest", nearest),
        )
        if transform is not None:
            spec.transform = check.pointer(check.array("transform", transform, np.float64, (2, 3)))
        if isinstance(image, str | bytes | os.PathLike):
            spec.file = check.path("image", image)
        else:
            texels = items.texels(image)
            spec.height, spec.width, spec.channels = texels.shape
            spec.type, spec.texels = items.TEXEL_TYPES.index(texels.dtype.name), texels.ctypes.data
        return Texture(self._owner, self._add(spec, name))

    def _input(self, name: str, value: ArrayLike | Texture) -> specs.ag_material_input | None:
        """None for a normal map that is flat."""
        key = check.text("an input's name", name)
        if not isinstance(value, Texture):
            return specs.ag_material_input(key, items.color(name, value))
        texture = self._own(name, value, Texture)
        if not any(texture._factor):  # The library would take it for a factor that was forgotten.
            return None if name.endswith("normal_map") else specs.ag_material_input(key)
        return specs.ag_material_input(key, texture._factor, texture._id, texture._channel)

    def add_material(
        self,
        type: MaterialType = "principled",
        *,
        name: str | None = None,
        file: FilePath | None = None,
        parts: tuple[Material, Material] | None = None,
        emits_both_sides: bool = False,
        **inputs: ArrayLike | Texture,
    ) -> Material:
        """`inputs` are numbers, colours or textures; docs/python.md lists them for each type.

        A tabulated material has an SSDD `file`, and a blend has two `parts`.
        """
        values = [each for key, value in inputs.items() if (each := self._input(key, value))]
        spec = specs.ag_material_spec(
            type=check.choice("type", type, MATERIAL_TYPES),
            emits_both_sides=check.flag("emits_both_sides", emits_both_sides),
            inputs=(specs.ag_material_input * len(values))(*values),
            input_count=len(values),
            file=None if file is None else check.path("file", file),
        )
        if parts is not None:
            ids = tuple(self._own("a part", part, Material)._id for part in check.items("parts", parts))
            if len(ids) != 2:
                raise Error(f"parts must be two materials, not {len(ids)}")
            spec.parts = ids
        return Material(self._owner, self._add(spec, name))

    def _add_shapes(
        self,
        spec: specs.ag_mesh_spec,
        pivot: Triple,
        material: Material | Sequence[Material],
        material_indices: ArrayLike | None,
        prototype: bool,
        name: str | None,
    ) -> Mesh:
        count = spec.triangle_count + spec.quad_count + spec.sphere_count
        if material_indices is None:
            if isinstance(material, Sequence) and not isinstance(material, str):
                raise TypeError("a list of materials needs material_indices")
            spec.material = self._own("material", material, Material)._id
        else:
            ids = [self._own("a material", each, Material)._id for each in check.items("material", material)]
            chosen = items.indices("material_indices", material_indices, (count,), len(ids))
            spec.materials = check.pointer(np.array(ids, np.uint32)[chosen])
        spec.is_prototype = check.flag("prototype", prototype) or any(pivot)
        mesh = Mesh(self._owner, self._add(spec, name), pivot)
        if any(pivot) and not prototype:
            self.add_instance(mesh, name=name)
        return mesh

    def add_mesh(
        self,
        positions: ArrayLike,
        triangles: ArrayLike | None = None,
        *,
        material: Material | Sequence[Material],
        quads: ArrayLike | None = None,
        material_indices: ArrayLike | None = None,
        normals: ArrayLike | None = None,
        uvs: ArrayLike | None = None,
        colors: ArrayLike | None = None,
        tangents: ArrayLike | None = None,
        prototype: bool = False,
        name: str | None = None,
    ) -> Mesh:
        """Arrays have a row for each vertex or face. A face's corners run counterclockwise on its front.

        `material_indices` chooses from a list of materials for each triangle and then each quad. `colors`
        multiply the albedo or base colour. A tangent ends in the sign of its bitangent. A `prototype` shows
        only where its instances are.
        """
        points, pivot = items.around_pivot("positions", positions)
        spec = specs.ag_mesh_spec(vertex_count=len(points), positions=check.pointer(points))
        for key, values, width in (("normals", normals, 3), ("uvs", uvs, 2), ("tangents", tangents, 4)):
            if values is not None:
                setattr(spec, key, check.pointer(items.floats(key, values, (len(points), width))))
        if colors is not None:
            spec.colors = check.pointer(items.vertex_colors(colors, len(points)))
        if triangles is not None:
            corners = items.indices("triangles", triangles, ("count", 3), len(points))
            spec.triangle_count, spec.triangles = len(corners), check.pointer(corners)
        if quads is not None:
            corners = items.indices("quads", quads, ("count", 4), len(points))
            spec.quad_count, spec.quads = len(corners), check.pointer(corners)
        return self._add_shapes(spec, pivot, material, material_indices, prototype, name)

    def add_spheres(
        self,
        centers: ArrayLike,
        radii: ArrayLike,
        *,
        material: Material | Sequence[Material],
        material_indices: ArrayLike | None = None,
        prototype: bool = False,
        name: str | None = None,
    ) -> Mesh:
        """`centers` is one point or a row for each sphere, and `radii` one number or one for each."""
        given, sizes = check.array("centers", centers, np.float64), items.floats("radii", radii)
        points, pivot = items.around_pivot("centers", np.atleast_2d(given), sizes)
        if sizes.shape not in ((), (len(points),)):
            raise Error(f"radii must be a number or have the shape ({len(points)},), not {sizes.shape}")
        rows = np.column_stack([points, np.broadcast_to(sizes, len(points))])
        spec = specs.ag_mesh_spec(
            sphere_count=len(rows), spheres=check.pointer(items.floats("spheres", rows))
        )
        return self._add_shapes(spec, pivot, material, material_indices, prototype, name)

    def add_instance(
        self, mesh: Mesh, transform: ArrayLike | None = None, *, name: str | None = None
    ) -> None:
        """`transform` is 4 x 4, and takes the mesh's column (x, y, z, 1) to the scene."""
        mesh = self._own("mesh", mesh, Mesh)
        matrix = np.eye(4) if transform is None else check.array("transform", transform, np.float64, (4, 4))
        with np.errstate(all="ignore"):
            matrix[:3, 3] += matrix[:3, :3] @ mesh._pivot
        self._add(specs.ag_instance_spec(mesh=mesh._id, transform=check.pointer(matrix)), name)

    def add_camera(
        self,
        look_from: ArrayLike,
        look_at: ArrayLike,
        *,
        up: ArrayLike | None = None,
        fov: float | None = None,
        orthographic_height: float | None = None,
        lens_radius: float = 0.0,
        focus_distance: float | None = None,
        near_clip: float = 0.0,
        far_clip: float | None = None,
        name: str | None = None,
    ) -> None:
        """It has a vertical `fov` or an `orthographic_height`, and is in focus at `look_at`."""
        if (fov is None) == (orthographic_height is None):
            raise Error("give either fov or orthographic_height")
        spec = specs.ag_camera_spec(
            look_from=items.triple("look_from", look_from),
            look_at=items.triple("look_at", look_at),
            fov_degrees=check.positive("fov", fov),
            orthographic_height=check.positive("orthographic_height", orthographic_height),
            lens_radius=check.number("lens_radius", lens_radius),
            focus_distance=check.positive("focus_distance", focus_distance),
            near_clip=check.number("near_clip", near_clip),
            far_clip=check.positive("far_clip", far_clip),
        )
        if up is not None:
            spec.up = items.direction("up", up)
        self._add(spec, name)

    def build(
        self,
        *,
        resolution: tuple[int, int] | None = None,
        camera: str | None = None,
        materials: Mapping[str, FilePath] | None = None,
        look_from: ArrayLike | None = None,
        look_at: ArrayLike | None = None,
        up: ArrayLike | None = None,
        fov: float | None = None,
        environment: FilePath | ArrayLike | None = None,
        environment_strength: float = 1.0,
        environment_rotation: float = 0.0,
        threads: int | None = None,
    ) -> Scene:
        """A scene of the items so far, with the options of argali.load. The first camera is the default."""
        options = ag_scene_options(
            camera=check.text("camera", camera), threads=check.count("threads", threads)
        )
        set_view(options, resolution, look_from, look_at, up, fov)
        set_materials(options, materials)
        set_environment(options, environment, environment_strength, environment_rotation)

        def work(notes: Notes) -> Scene:
            with self._lock:
                return Scene(
                    Handle(ag_scene_build(self._handle, options, notes.receiver), ag_scene_free, notes)
                )

        return call_with_notes(work)

    def info(self, *, camera: str | None = None) -> dict[str, Any]:
        """What argali.info says of a file."""
        options, style = ag_scene_options(camera=check.text("camera", camera)), REPORT_STYLES.index("json")

        def work(notes: Notes) -> str:
            with self._lock:
                return take_text(ag_scene_builder_inspect(self._handle, options, style, notes.receiver))

        return dict(json.loads(call_with_notes(work)))
