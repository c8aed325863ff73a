"""Comparing films, files and arrays, and telling noise from bias."""

import os
from contextlib import ExitStack, suppress
from ctypes import POINTER, c_int, c_void_p
from dataclasses import dataclass, field
from typing import Any, Literal, NoReturn, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from . import _arguments as check
from ._arguments import FilePath, Floats
from ._errors import Error
from ._film import Film
from ._job import call_with_notes
from ._library import Fallible, Function, take_text
from ._scene import REPORT_STYLES
from ._structs import ag_compare_options, ag_comparison, ag_image_source

_SOURCE, _RESULT = POINTER(ag_image_source), POINTER(ag_comparison)
ag_compare_sources = Fallible("ag_compare_sources", _RESULT, _SOURCE, _SOURCE, POINTER(ag_compare_options))
ag_comparison_report = Fallible("ag_comparison_report", c_void_p, _RESULT, c_int)
ag_comparison_free = Function("ag_comparison_free", None, _RESULT)

Verdict: TypeAlias = Literal["identical", "close", "different", "noise", "bias", "inconclusive"]
VERDICTS: tuple[Verdict, ...] = ("identical", "close", "different", "noise", "bias", "inconclusive")


@dataclass(frozen=True, eq=False)
class Estimate:
    """Pixels with the variance of each, which lets `diff` find smaller biases than it can without."""

    rgb: ArrayLike
    variance: ArrayLike  # Of the pixel's mean, not of one sample.
    batches: int = 16  # The independent estimates whose spread gave it.
    spp: int | None = None  # None: one for each batch.


Image: TypeAlias = Film | FilePath | Estimate | ArrayLike


@dataclass(frozen=True)
class Region:
    x: int
    y: int
    width: int
    height: int
    channel: int  # Where the evidence is strongest: 0, 1 or 2.
    ratio: float  # Of the two means in that channel.
    sigma: float


@dataclass(frozen=True)
class Comparison:
    """The figures of `argali diff --json`. It prints as the report. A ratio is image / reference."""

    verdict: Verdict
    agree: bool
    tolerance: float
    mse: float
    relative_mse: float
    relative_error: float
    largest_difference: float
    non_finite_pixels: int
    flip: float  # From 0 to 1, how different the two look. No verdict uses it.
    flip_map: Floats = field(repr=False, compare=False)  # The same for each pixel.
    flip_is_hdr: bool  # False only if both sides are files of integers, as PNG files are.
    mean_ratio: tuple[float, ...]
    mean_ratio_error: tuple[float, ...] | None  # None if neither side has a variance.
    regions: tuple[Region, ...]  # The biased ones, strongest first.
    doubtful_regions: tuple[Region, ...]
    image_biased_methods: dict[str, str]
    reference_biased_methods: dict[str, str]
    crop: tuple[int, int, int, int]  # The pixels that were compared. Regions count from their corner.
    report: str = field(repr=False)

    def __str__(self) -> str:
        return self.report

    def __bool__(self) -> NoReturn:
        raise TypeError("a comparison is neither true nor false; look at its `verdict`, or at `agree`")


def _radiance(name: str, value: ArrayLike) -> Floats:
    given = check.as_array(name, value)
    values: Floats = check.array(name, given, np.float32, ("height", "width", 3))
    if given.dtype.kind != "f":  # As the codes of a PNG file are.
        raise TypeError(f"{name} must hold linear radiance as floats, not {given.dtype}")
    return values


def _source(name: str, image: Image) -> ag_image_source:
    if isinstance(image, Film):
        return ag_image_source(film=image._handle.address)
    if isinstance(image, str | bytes | os.PathLike):
        return ag_image_source(file=check.path(name, image))
    rgb = _radiance(name, image.rgb if isinstance(image, Estimate) else image)
    height, width = (check.integer(f"a side of {name}", side, least=1) for side in rgb.shape[:2])
    source = ag_image_source(rgb=check.pointer(rgb), width=width, height=height)
    if isinstance(image, Estimate):
        variance = check.array(f"the variance of {name}", image.variance, np.float32, rgb.shape)
        if (variance < 0.0).any():
            raise Error(f"the variance of {name} is negative")
        source.variance = check.pointer(variance)
        source.batches = check.integer("batches", image.batches, least=2)
        source.samples_per_pixel = check.count("spp", image.spp)
    return source


def _output(name: str, path: FilePath | None, sources: list[ag_image_source]) -> bytes | None:
    if path is None:
        return None
    file = check.path(name, path)
    for source in sources:
        with suppress(OSError):
            if source.file and os.path.samefile(source.file, file):
                raise Error(f"it is being compared, so the {name} cannot replace it", os.fsdecode(file))
    return file


def _regions(regions: Any, count: int) -> tuple[Region, ...]:
    return tuple(Region(r.x, r.y, r.width, r.height, r.channel, r.ratio, r.sigma) for r in regions[:count])


def _methods(methods: Any, count: int) -> dict[str, str]:
    return {method.name.decode(): method.value.decode() for method in methods[:count]}


def _comparison(found: ag_comparison) -> Comparison:
    has_variance = found.image_has_variance or found.reference_has_variance
    return Comparison(
        verdict=VERDICTS[found.verdict],
        agree=found.agree,
        tolerance=found.tolerance,
        mse=found.mse,
        relative_mse=found.relative_mse,
        relative_error=found.relative_error,
        largest_difference=found.largest_difference,
        non_finite_pixels=found.non_finite_pixels,
        flip=found.flip,
        flip_map=np.ctypeslib.as_array(found.flip_map, (found.height, found.width)).copy(),
        flip_is_hdr=found.flip_is_hdr,
        mean_ratio=tuple(found.mean_ratio),
        mean_ratio_error=tuple(found.mean_ratio_error) if has_variance else None,
        regions=_regions(found.regions, found.region_count),
        doubtful_regions=_regions(found.doubtful_regions, found.doubtful_region_count),
        image_biased_methods=_methods(found.image_biased_methods, found.image_biased_method_count),
        reference_biased_methods=_methods(
            found.reference_biased_methods, found.reference_biased_method_count
        ),
        crop=(found.crop.x, found.crop.y, found.width, found.height),
        report=take_text(ag_comparison_report(found, REPORT_STYLES.index("text"))).rstrip(),
    )


def diff(
    image: Image,
    reference: Image,
    *,
    tolerance: float | None = None,
    ignore_variance: bool = False,
    denoised: bool = False,
    picture: FilePath | None = None,
    flip_map: FilePath | None = None,
    threads: int | None = None,
) -> Comparison:
    """Compares as `argali diff` does. Each side is a film, an image file, an Estimate or an array.

    An array is height x width x 3 of linear radiance, top row first. Noise is told from bias if either
    side has a variance. `picture` and `flip_map` name files for the differences and for FLIP's map.
    `denoised` takes the image's layer of that name in place of its picture.
    """
    sources = [_source("the image", image), _source("the reference", reference)]
    options = ag_compare_options(
        has_tolerance=tolerance is not None,
        tolerance=0.0 if tolerance is None else check.number("tolerance", tolerance),
        ignore_variance=check.flag("ignore_variance", ignore_variance),
        picture=_output("picture", picture, sources),
        flip_picture=_output("flip_map", flip_map, sources),
        denoised=check.flag("denoised", denoised),
        threads=check.count("threads", threads),
    )
    if picture and flip_map and os.path.realpath(options.picture) == os.path.realpath(options.flip_picture):
        raise Error("picture and flip_map both have this name", os.fsdecode(picture))
    films = sorted((each for each in (image, reference) if isinstance(each, Film)), key=id)  # No deadlock.

    def work(_notes: object) -> Comparison:
        with ExitStack() as resting:
            for film in films:
                resting.enter_context(film._at_rest())
            found = ag_compare_sources(*sources, options)
        try:
            return _comparison(found.contents)
        finally:
            ag_comparison_free(found)

    return call_with_notes(work)
