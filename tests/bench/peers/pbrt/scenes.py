"""The corpus's scenes, who renders them, and their reduced copies."""

import re
from dataclasses import dataclass
from pathlib import Path

REDUCTION = 8  # Of the width and the height.

# pbrt's integrators, each with the parameters that suit these small frames.
PATH, VOLPATH, BDPT = '"path"', '"volpath"', '"bdpt"'
MLT = '"mlt" "integer bootstrapsamples" 10000'


def sppm(radius: float) -> str:
    return f'"sppm" "float radius" {radius}'


@dataclass(frozen=True)
class Course:
    """`path` skips media, `volpath` is a slower `path` without them, and `sppm` and `mlt` need hard light."""

    integrators: tuple[str, ...]  # The first renders pbrt's reference. With none, the pictures differ.
    reference: str = "-i path"  # Argali's.
    mean_tolerance: float = 0.02
    brightest: float = float(
        "inf"
    )  # Brighter pixels are left out: a lamp too small to sample, or its glints.
    file: str = "scene-v4.pbrt"
    is_version_3: bool = False


COATED = 0.04
COURSES = {
    "cornell-box": Course((PATH, BDPT)),
    "cornell-box-v3": Course((PATH, BDPT), file="scene.pbrt", is_version_3=True),
    "smallpt": Course((BDPT, PATH, sppm(3)), reference="-i bdpt", file="smallpt.pbrt"),
    "veach-bidir": Course((BDPT, PATH, sppm(0.05), MLT), reference="-i bdpt", brightest=40),
    "veach-ajar": Course((BDPT, PATH, MLT), reference="-i path --guiding"),
    "water-caustic": Course(
        (sppm(0.01), sppm(0.03), BDPT, MLT), reference="-i vcm --merge-radius 0.01", brightest=5
    ),
    "staircase2": Course((VOLPATH, BDPT), mean_tolerance=COATED),
    "dining-room": Course((PATH, BDPT), mean_tolerance=COATED),
    "volumetric-caustic": Course(()),  # Its medium scatters.
}


def label(integrator: str) -> str:
    """Such as `sppm 0.01`."""
    words = integrator.replace('"', "").split()
    return f"sppm {words[-1]}" if words[0] == "sppm" else words[0]


def directive(keyword: str) -> str:
    """A pattern for it and its parameters."""
    return rf'\b{keyword}\s+"\w+"(?:\s*"[^"]*"\s*(?:\[[^\]]*\]|"[^"]*"|[^\s"]+))*'


class Scene:
    """A folder of links to a scene's files, where copies with other settings find them."""

    def __init__(self, name: str, original: Path, text: str, output: Path) -> None:
        self.name, self.course, self.original, self.folder = name, COURSES[name], original, output / name
        self.folder.mkdir(parents=True, exist_ok=True)
        for entry in original.parent.iterdir():
            (self.folder / entry.name).unlink(missing_ok=True)
            (self.folder / entry.name).symlink_to(entry.resolve())
        self.text = re.sub(r"#.*", "", text)
        self.width, self.height = self.integer("xresolution", 1280), self.integer("yresolution", 720)
        self.depth = self.integer("maxdepth", 5)

    def integer(self, name: str, default: int) -> int:
        found = re.search(rf'"integer {name}"[\s\[]*(\d+)', self.text.partition("WorldBegin")[0])
        return int(found[1]) if found else default

    def size(self, reduction: int = REDUCTION) -> tuple[int, int]:
        return self.width // reduction, self.height // reduction

    def with_settings(self, integrator: str, samples: int, reduction: int) -> str:
        """The text, with pbrt's default sampler. Its Sobol' points want a power of two of samples."""
        width, height = self.size(reduction)
        mutations = f'"integer mutationsperpixel" {samples}' if label(integrator) == "mlt" else ""
        return (
            f'Integrator {integrator} "integer maxdepth" {self.depth} {mutations}\n'
            f'Sampler "zsobol" "integer pixelsamples" {samples}\n'
            f'Film "rgb" "integer xresolution" {width} "integer yresolution" {height} "bool savefp16" false\n'
        ) + re.sub(directive("(?:Integrator|Sampler|Film)"), "", self.text)
