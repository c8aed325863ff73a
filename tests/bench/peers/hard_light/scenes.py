"""Which of the example scenes are raced, by whom, and how each one's reference is rendered."""

import hashlib
import json
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from support.command import ROOT
from support.mufflon import Json, blend

PEERS = ("cycles", "cycles-guiding", "mitsuba-llvm")
GLOSS = 0.06  # About what a Fresnel layer of index 1.5 reflects, over the angles that a camera sees.


def without_what_peers_lack(document: Json) -> None:
    """Fresnel layers become blends, metal isotropic and wine clear. Nothing is displaced or tessellated."""
    for name, material in document["materials"].items():
        if material["type"] == "fresnel":
            layers = material["layerRefraction"], material["layerReflection"]
            document["materials"][name] = blend(*layers, 1 - GLOSS, GLOSS)
        elif material["type"] == "torrance" and isinstance(material["roughness"], list):
            material["roughness"] = sum(material["roughness"]) / 2
        elif material["type"] == "microfacet":
            material["absorption"] = material.get("outerMedium", {})["absorption"] = 0
    del document["scenarios"]["main"]["objectProperties"]


@dataclass(frozen=True)
class Course:
    file: str  # In scenes/, without .json.
    peers: tuple[str, ...] = PEERS  # Empty if they cannot render it.
    rivals: tuple[str, ...] = ()  # Integrators that run at every budget, however they did at the last.
    reference: str = "-i auto --unbiased"  # Options of `argali render`.
    # Left, top, right and bottom, as shares of the frame. It holds highlights too small for the reference
    # to find, so `path` renders it apart.
    highlights: tuple[float, float, float, float] | None = None
    is_hard: bool = True
    change: Callable[[Json], None] | None = None


# Mitsuba's light tracer joins where the lamp is indoors. Cycles' manifold sampling finds the sun through the
# pool's water, but not the lamp through its bulb.
COURSES = {
    "door-ajar": Course("door-ajar", (*PEERS, "mitsuba-ptracer"), rivals=("path", "guiding")),
    "sunlit-room": Course("sunlit-room", rivals=("path", "guiding")),
    "glass-lamp": Course(
        "glass-lamp", (*PEERS, "mitsuba-ptracer"), reference="-i vcm", highlights=(0.481, 0.237, 0.519, 0.27)
    ),
    "pool": Course("pool", (*PEERS, "cycles-mnee"), rivals=("path", "bdpt", "vcm"), reference="-i vcm"),
    "glossy-caustics": Course("glossy-caustics", (*PEERS, "mitsuba-ptracer")),
    "still-life": Course("still-life", peers=()),
    "plain-still-life": Course("still-life", change=without_what_peers_lack),
    "gallery": Course("gallery", peers=(), reference="-i path", is_hard=False),
    "lake": Course("lake", peers=(), reference="-i path", is_hard=False),
}


def write_scene(name: str, resolution: list[int], threads: int, output: Path) -> Path:
    """Its folder is named by a hash of the scene's files, so nothing cached outlives a change to them."""
    course, digest = COURSES[name], hashlib.sha256()

    def with_whole_paths(members: Json) -> Json:
        for key, value in members.items():
            if isinstance(value, str) and value.endswith((".mff", ".png")):
                members[key] = str(ROOT / "scenes" / value)
                digest.update(Path(members[key]).read_bytes())
        return members

    document = json.loads((ROOT / "scenes" / f"{course.file}.json").read_text())
    document["scenarios"]["main"]["resolution"] = resolution
    if course.change:
        course.change(document)
    text = json.dumps(document)
    digest.update(text.encode())
    document = json.loads(text, object_hook=with_whole_paths)
    scene = output.resolve() / f"{name}-{digest.hexdigest()[:8]}-j{threads}" / "scene.json"
    scene.parent.mkdir(parents=True, exist_ok=True)
    scene.write_text(json.dumps(document, indent=1))
    return scene
