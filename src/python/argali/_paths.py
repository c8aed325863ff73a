"""Light paths as arrays."""

import itertools
import operator
from collections.abc import Iterable, Iterator
from ctypes import POINTER, c_bool, c_char_p, c_size_t, c_uint32, c_void_p
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from . import _arguments as check
from ._arguments import FilePath, Floats
from ._errors import Error, Notes
from ._job import call_with_notes
from ._library import Fallible, Function, Handle
from ._scene import Scene
from ._structs import ag_notes, ag_path, ag_path_filter, ag_path_vertex

ag_paths_load = Fallible("ag_paths_load", c_void_p, c_char_p, POINTER(ag_notes))
ag_paths_free = Function("ag_paths_free", None, c_void_p)
ag_paths_select = Fallible("ag_paths_select", c_bool, c_void_p, POINTER(ag_path_filter))
ag_paths_count = Function("ag_paths_count", c_size_t, c_void_p)
ag_paths_vertex_count = Function("ag_paths_vertex_count", c_size_t, c_void_p)
ag_paths_name = Function("ag_paths_name", c_char_p, c_void_p, c_uint32)
ag_paths_read = Function("ag_paths_read", None, c_void_p, POINTER(ag_path), POINTER(ag_path_vertex))
ag_paths_write_obj = Fallible("ag_paths_write_obj", c_bool, c_void_p, c_char_p)
ag_paths_write_html = Fallible("ag_paths_write_html", c_bool, c_void_p, c_void_p, c_char_p, c_char_p)


@dataclass(frozen=True, eq=False)
class LightPath:
    """Its vertices run from the light to the camera."""

    pixel: tuple[int, int]
    brightness: float
    names: list[str]
    positions: Floats
    radiance: Floats


class Paths:
    """Light paths, brightest first. `paths[i]` gives one, and the attributes give all as arrays."""

    pixels: NDArray[np.int64]  # For each path: x and y in the whole frame.
    lengths: NDArray[np.int64]  # Its number of segments.
    contributions: Floats  # The RGB that it brings. A pixel is their sum over the samples per pixel.
    brightness: Floats  # The mean of the three.
    offsets: NDArray[np.int64]  # Its vertices are offsets[i]:offsets[i + 1].

    positions: Floats  # For each vertex, in the scene file's coordinates.
    radiance: Floats  # What arrives there.
    name_indices: NDArray[np.int64]  # Into `names`, of lights, objects and the camera.
    names: list[str]

    def __init__(self, handle: Handle, notes: Notes) -> None:
        if not isinstance(handle, Handle):
            raise TypeError("film.paths and argali.load_paths make Paths")
        self._handle, self._notes = handle, notes
        paths = np.empty(ag_paths_count(handle), np.dtype(ag_path))
        vertices = np.empty(ag_paths_vertex_count(handle), np.dtype(ag_path_vertex))
        ag_paths_read(
            handle, paths.ctypes.data_as(POINTER(ag_path)), vertices.ctypes.data_as(POINTER(ag_path_vertex))
        )
        self.pixels = np.stack([paths["x"], paths["y"]], axis=-1).astype(np.int64)
        self.lengths = paths["vertex_count"].astype(np.int64) - 1
        self.brightness = paths["brightness"].copy()
        self.offsets = np.concatenate([[0], np.cumsum(self.lengths + 1)])
        self.positions, self.radiance = vertices["position"].copy(), vertices["radiance"].copy()
        self.contributions = self.radiance[self.offsets[1:] - 1]
        self.name_indices = vertices["name"].astype(np.int64)
        names = (ag_paths_name(handle, index) for index in itertools.count())
        self.names = [name.decode() for name in itertools.takewhile(lambda name: name is not None, names)]

    def __len__(self) -> int:
        return len(self.lengths)

    def __getitem__(self, index: int) -> LightPath:
        i = range(len(self))[operator.index(index)]
        own = slice(self.offsets[i], self.offsets[i + 1])
        x, y = self.pixels[i].tolist()
        names = [self.names[name] for name in self.name_indices[own]]
        return LightPath((x, y), float(self.brightness[i]), names, self.positions[own], self.radiance[own])

    def __iter__(self) -> Iterator[LightPath]:
        return (self[index] for index in range(len(self)))

    def __repr__(self) -> str:
        return f"<argali.Paths: {len(self)}>"

    def save_obj(self, path: FilePath) -> None:
        """Writes polylines, with an object for each light."""
        file = check.path("path", path)
        call_with_notes(lambda _: ag_paths_write_obj(self._handle, file), self._notes)

    def save_html(self, path: FilePath, scene: Scene | None = None, image: FilePath | None = None) -> None:
        """Writes the viewer, which shows the paths over the shapes of `scene` and beside the file `image`."""
        file = check.path("path", path)
        shapes = None if scene is None else check.instance("scene", scene, Scene)._handle
        picture = None if image is None else check.path("image", image)
        call_with_notes(lambda _: ag_paths_write_html(self._handle, shapes, picture, file), self._notes)


def load_paths(
    path: FilePath,
    *,
    pixel: tuple[int, int] | None = None,
    region: tuple[int, int, int, int] | None = None,
    light: str | None = None,
    object: str | None = None,
    length: int | tuple[int, int] | None = None,
    top: int | None = None,
) -> Paths:
    """Reads the paths of an .aspaths file that pass all the filters, which are those of `argali paths`.

    They start at `light` and scatter at `object`. `length` counts segments: one number, or (least, most).
    """
    return read_paths(check.path("path", path), path_filter(pixel, region, light, object, length, top))


def path_filter(
    pixel: object, region: object, light: object, scatterer: object, length: object, top: object
) -> ag_path_filter:
    if pixel is not None:
        if region is not None:
            raise Error("give only one of pixel and region")
        region = (*check.integers("pixel", pixel, ("x", "y"), (0, 0)), 1, 1)
    chosen = ag_path_filter(
        region=check.rectangle("region", region),
        light=check.text("light", light),
        object=check.text("object", scatterer),
        top=check.count("top", top),
    )
    if length is not None:
        ends = length if isinstance(length, Iterable) else (length, length)
        chosen.min_length, chosen.max_length = check.integers("length", ends, ("least", "most"), (0, 1))
    return chosen


def read_paths(file: bytes, chosen: ag_path_filter) -> Paths:
    def work(notes: Notes) -> Paths:
        handle = Handle(ag_paths_load(file, notes.receiver), ag_paths_free, notes)
        ag_paths_select(handle, chosen)
        return Paths(handle, notes)

    return call_with_notes(work)
