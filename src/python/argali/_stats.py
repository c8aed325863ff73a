"""What a render did and what it cost."""

from dataclasses import dataclass, fields

from ._library import ag_technique_name, flag_names
from ._progress import unless_negative
from ._structs import ag_stats


@dataclass(frozen=True)
class Stats:
    """Counts are of all pixels. They and `render_seconds` include what was resumed or merged."""

    spp: float  # The mean.
    min_samples_per_pixel: int
    max_samples_per_pixel: int
    samples: int
    resumed_samples: int
    non_finite_samples: int
    error: float | None  # Relative. It takes batches, as the variance layer and a target error have.
    missing_light: float | None  # The share that a warning gave; None if it was not checked.
    techniques: tuple[str, ...]  # For "auto", its choice.
    is_biased: bool  # By merging photons.
    max_depth: int | None  # The limit that held, which may be the scene's.
    threads: int
    lanes: int
    peak_memory_bytes: int
    load_seconds: float
    build_seconds: float
    render_seconds: float
    camera_rays: int
    camera_hits: int
    reflection_rays: int
    refraction_rays: int
    shadow_rays: int
    emitted_rays: int
    total_rays: int


def stats_from(stats: ag_stats) -> Stats:
    values = {field.name: getattr(stats, field.name) for field in fields(Stats) if field.name != "spp"}
    values["error"] = unless_negative(stats.error)
    values["missing_light"] = unless_negative(stats.missing_light)
    values["max_depth"] = stats.max_depth if stats.has_max_depth else None
    techniques = flag_names(ag_technique_name)
    values["techniques"] = tuple(name for name, bit in techniques.items() if stats.techniques & bit)
    return Stats(spp=stats.samples / (stats.width * stats.height), **values)
