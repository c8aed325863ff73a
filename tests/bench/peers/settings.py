"""Each renderer's settings. To try others, race them: --renderers cycles cycles:min_light_bounces=2"""

Settings = dict[str, str]

MITSUBA: Settings = {"integrator": "path", "sampler": "multijitter", "rr_depth": "5"}
CYCLES: Settings = {"sampling_pattern": "TABULATED_SOBOL"}
USUAL: dict[str, Settings] = {
    "argali": {},
    "mitsuba-scalar": MITSUBA,
    "mitsuba-llvm": MITSUBA,
    "cycles": CYCLES,
}

# Where another unbiased setting reached the same error sooner.
BY_SCENE: dict[tuple[str, str], Settings] = {
    ("mitsuba", "cornell"): {"rr_depth": "3"},
    ("mitsuba", "heavy"): {"rr_depth": "2"},
    ("mitsuba", "lights"): {"rr_depth": "1"},
    ("mitsuba", "instances"): {"rr_depth": "2"},
}


def choose(contestant: str, scene: str) -> tuple[str, Settings]:
    """The renderer and the settings of NAME[:KEY=VALUE...]."""
    name, *changes = contestant.split(":")
    tuned = BY_SCENE.get((name.split("-")[0], scene), {})
    return name, USUAL[name] | tuned | dict(each.split("=") for each in changes)
