"""Each renderer's settings. To try others, race them: --renderers cycles cycles:min_light_bounces=2"""

Settings = dict[str, str]

MITSUBA: Settings = {"sampler": "multijitter", "rr_depth": "5"}
USUAL: dict[str, Settings] = {
    "argali": {},
    "mitsuba-scalar": MITSUBA,
    "mitsuba-llvm": MITSUBA,
    "cycles": {"sampling_pattern": "SOBOL"},
}

# Where another unbiased setting reached the same error sooner.
BY_SCENE: dict[tuple[str, str], Settings] = {}


def choose(contestant: str, scene: str) -> tuple[str, Settings]:
    """The renderer and the settings of NAME[:KEY=VALUE...]."""
    name, *changes = contestant.split(":")
    return name, USUAL[name] | BY_SCENE.get((name, scene), {}) | dict(each.split("=") for each in changes)
