"""Loading scenes, and saying what a file holds."""

import itertools
import json
import os
from collections.abc import Mapping
from ctypes import POINTER, c_char_p, c_int, c_size_t, c_void_p
from typing import Any, Literal

from numpy.typing import ArrayLike

from . import _arguments as check
from ._arguments import FilePath
from ._errors import Error, Notes
from ._items import color
from ._job import call_with_notes
from ._library import Fallible, Function, Handle, take_text
from ._structs import ag_notes, ag_replacement, ag_scene_options

_OPTIONS, _NOTES = POINTER(ag_scene_options), POINTER(ag_notes)
ag_scene_load = Fallible("ag_scene_load", c_void_p, c_char_p, _OPTIONS, _NOTES)
ag_scene_file = Function("ag_scene_file", c_char_p, c_void_p, c_size_t)
ag_scene_free = Function("ag_scene_free", None, c_void_p)
ag_inspect = Fallible("ag_inspect", c_void_p, c_char_p, _OPTIONS, c_int, _NOTES)

SHADOWS = ("default", "spec", "all")
REPORT_STYLES = ("text", "json")


class Scene:
    """One frame, ready to render. It never changes, so renders and threads may share it."""

    def __init__(self, handle: Handle) -> None:
        if not isinstance(handle, Handle):
            raise TypeError("argali.load and SceneBuilder.build make a Scene")
        self._handle = handle

    @property
    def files(self) -> list[str]:
        """Its own, and then its meshes, textures and tables."""
        names = (ag_scene_file(self._handle, index) for index in itertools.count())
        return [os.fsdecode(name) for name in itertools.takewhile(bool, names)]

    def __repr__(self) -> str:
        return f"<argali.Scene {' '.join(self.files[:1])}>"


def _selection(
    scenario: str | None, camera: str | None, frame: int | None, time: float | None, fps: float | None
) -> ag_scene_options:
    if frame is not None and time is not None:
        raise Error("give only one of frame and time")
    return ag_scene_options(
        scenario=check.text("scenario", scenario),
        camera=check.text("camera", camera),
        frame=0 if frame is None else check.integer("frame", frame),
        has_time=time is not None,
        time=0.0 if time is None else check.number("time", time),
        frames_per_second=check.positive("fps", fps),
    )


def set_view(
    options: ag_scene_options,
    resolution: tuple[int, int] | None,
    look_from: ArrayLike | None,
    look_at: ArrayLike | None,
    up: ArrayLike | None,
    fov: float | None,
) -> None:
    if resolution is not None:
        options.width, options.height = check.integers("resolution", resolution, ("width", "height"), (1, 1))
    options.look_from = check.vector("look_from", look_from)
    options.look_at = check.vector("look_at", look_at)
    options.up = check.vector("up", up)
    options.fov_degrees = check.positive("fov", fov)


def set_materials(options: ag_scene_options, materials: Mapping[str, FilePath] | None) -> None:
    if materials is None:
        return
    if not isinstance(materials, Mapping) or not all(isinstance(name, str) for name in materials):
        raise TypeError("materials must map names to SSDD files")
    pairs = [(check.text("a material", name), check.path(name, file)) for name, file in materials.items()]
    options.replacements = (ag_replacement * len(pairs))(*itertools.starmap(ag_replacement, pairs))
    options.replacement_count = len(pairs)


def set_environment(
    options: ag_scene_options, environment: FilePath | ArrayLike | None, strength: float, rotation: float
) -> None:
    strength = check.number("environment_strength", strength)
    rotation = check.number("environment_rotation", rotation)
    if environment is None:
        if (strength, rotation) != (1.0, 0.0):
            raise Error("environment_strength and environment_rotation need an environment")
        return
    options.environment_strength, options.environment_degrees = strength, rotation
    if isinstance(environment, str | bytes | os.PathLike):
        options.environment_file = check.path("environment", environment)
    else:
        options.environment_color = check.vector("environment", color("environment", environment))
    if strength == 0.0:  # Which the library takes for 1.
        options.environment_color = check.vector("black", (0, 0, 0))


def load(
    path: FilePath,
    *,
    resolution: tuple[int, int] | None = None,
    scenario: str | None = None,
    camera: str | None = None,
    frame: int | None = None,
    time: float | None = None,
    fps: float | None = None,
    shadows: Literal["default", "spec", "all"] = "default",
    one_sided: bool = False,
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
    """Reads a scene in any format. The options are those of `argali render`; None leaves the file's choice.

    `resolution` is (width, height). `materials` maps names to the SSDD tables that replace them.
    `environment` is an equirectangular image file or a radiance. Angles are in degrees.
    """
    file = check.path("path", path)
    options = _selection(scenario, camera, frame, time, fps)
    options.shadows = check.choice("shadows", shadows, SHADOWS)
    options.one_sided = check.flag("one_sided", one_sided)
    options.threads = check.count("threads", threads)
    set_view(options, resolution, look_from, look_at, up, fov)
    set_materials(options, materials)
    set_environment(options, environment, environment_strength, environment_rotation)

    def work(notes: Notes) -> Scene:
        return Scene(Handle(ag_scene_load(file, options, notes.receiver), ag_scene_free, notes))

    return call_with_notes(work)


def info(
    path: FilePath,
    *,
    scenario: str | None = None,
    camera: str | None = None,
    frame: int | None = None,
    time: float | None = None,
    fps: float | None = None,
) -> dict[str, Any]:
    """What `argali info --json` says of a scene, a table, light paths, a checkpoint or an image."""
    file, options = check.path("path", path), _selection(scenario, camera, frame, time, fps)
    style = REPORT_STYLES.index("json")
    return dict(
        json.loads(call_with_notes(lambda notes: take_text(ag_inspect(file, options, style, notes.receiver))))
    )
