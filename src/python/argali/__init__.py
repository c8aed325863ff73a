"""Argali, a CPU path tracer.

scene = argali.load("room.glb", resolution=(640, 360))
film = argali.render(scene, spp=256, integrator="auto", seed=1, aovs=["variance"])
film.rgb  # float32, height x width x 3, top row first
film.save("room.exr")
"""

from ._builder import SceneBuilder
from ._compare import Comparison, Estimate, Region, diff
from ._errors import Error, Note
from ._film import Film, merge
from ._items import Material, Mesh, Texture
from ._library import ag_version as _ag_version
from ._paths import LightPath, Paths, load_paths
from ._progress import Progress
from ._render import Interrupted, RenderedFilm, last_interrupted, render
from ._scene import Scene, info, load
from ._stats import Stats
from ._table import Table, load_table

__all__ = [
    "Comparison",
    "Error",
    "Estimate",
    "Film",
    "Interrupted",
    "LightPath",
    "Material",
    "Mesh",
    "Note",
    "Paths",
    "Progress",
    "Region",
    "RenderedFilm",
    "Scene",
    "SceneBuilder",
    "Stats",
    "Table",
    "Texture",
    "diff",
    "info",
    "last_interrupted",
    "load",
    "load_paths",
    "load_table",
    "merge",
    "render",
]

__version__: str = _ag_version().decode()

Error.__module__ = Interrupted.__module__ = Note.__module__ = __name__  # As tracebacks name them.
