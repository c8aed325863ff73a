"""Rendering, stopping and going on."""

import os
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from ctypes import POINTER, c_bool, c_char_p, c_int, c_void_p
from functools import partial
from typing import Literal, TypeAlias

from . import _arguments as check
from ._arguments import FilePath
from ._errors import Error, Notes
from ._film import Film, ag_film_save, create_denoiser
from ._job import call_with_notes
from ._library import Fallible, Function, Handle, ag_aov_name, flag_names
from ._paths import Paths, path_filter, read_paths
from ._running import Run, ShowProgress
from ._scene import Scene
from ._structs import ag_notes, ag_progress_callback, ag_recording_options, ag_render_options, ag_stats

ag_render_create = Fallible(
    "ag_render_create", c_void_p, c_void_p, POINTER(ag_render_options), POINTER(ag_notes)
)
ag_render_free = Function("ag_render_free", None, c_void_p)
ag_render_resume = Fallible("ag_render_resume", c_bool, c_void_p, c_char_p)
ag_render_run = Fallible("ag_render_run", c_int, c_void_p, ag_progress_callback, c_void_p)
ag_render_film = Function("ag_render_film", c_void_p, c_void_p)
ag_render_stats = Function("ag_render_stats", None, c_void_p, POINTER(ag_stats))
ag_render_record_paths = Fallible("ag_render_record_paths", c_bool, c_void_p, POINTER(ag_recording_options))
ag_render_write_paths = Fallible(
    "ag_render_write_paths", c_bool, c_void_p, c_char_p, ag_progress_callback, c_void_p
)
ag_render_add_denoising_guides = Fallible(
    "ag_render_add_denoising_guides", c_void_p, c_void_p, ag_progress_callback, c_void_p
)
ag_check_file_output = Fallible("ag_check_file_output", c_bool, c_char_p)

_UNLIMITED_DEPTH = 2**32 - 1

Outcome: TypeAlias = Literal["failed", "complete", "target_error", "time_limit", "cancelled"]
OUTCOMES: tuple[Outcome, ...] = ("failed", "complete", "target_error", "time_limit", "cancelled")


class Interrupted(KeyboardInterrupt):
    """Ctrl-C stopped a render. Its `film` has the samples so far."""

    def __init__(self, film: "RenderedFilm") -> None:
        super().__init__("the render was stopped; argali.last_interrupted() gives its film")
        self.film = film


_last_interrupted: "RenderedFilm | None" = None


def last_interrupted() -> "RenderedFilm | None":
    """The film of the last render that Ctrl-C or another exception stopped, as when nothing caught that."""
    return _last_interrupted


class RenderedFilm(Film):
    """A film with the render that fills it. It keeps its scene alive."""

    def __init__(self, render: Handle, notes: Notes, checkpoint: bytes | None) -> None:
        super().__init__(Handle(ag_render_film(check.instance("render", render, Handle)), None, render))
        self._render, self._notes, self._checkpoint = render, notes, checkpoint
        self._outcome: Outcome = "cancelled"

    @property
    def outcome(self) -> Outcome:
        """Why the render stopped."""
        return self._outcome

    def _fill_stats(self, stats: ag_stats) -> None:
        ag_render_stats(self._render, stats)

    def _keep_checkpoint(self) -> None:
        """A failure is only a note: a later try may succeed, and the caller can still save the film."""
        try:
            if self._checkpoint:
                ag_film_save(self._handle, self._checkpoint)
        except Error as error:
            self._notes.add(f"the checkpoint was not saved: {error}")

    def _run(self, callback: object) -> None:
        with self._changing():
            try:
                self._outcome = OUTCOMES[ag_render_run(self._render, callback, None)]
            except Error:
                self._outcome = "failed"
                raise
            self._keep_checkpoint()

    @contextmanager
    def _kept_on_interrupt(self) -> Iterator[None]:
        global _last_interrupted
        try:
            yield
        except KeyboardInterrupt:
            _last_interrupted = self
            self._notes.warn()
            raise Interrupted(self) from None
        except BaseException:  # As from a progress function, or a note that was made an error.
            _last_interrupted = self
            raise

    def resume(self, *, progress: ShowProgress = None) -> None:
        """Goes on after Ctrl-C or cancelling, to the bits of an unbroken render."""
        run = Run(progress, self._notes, self._keep_checkpoint)
        with self._kept_on_interrupt():
            run(self._run)

    def _add_denoising_guides(self, callback: object) -> None:
        ag_render_add_denoising_guides(self._render, callback, None)
        self._keep_checkpoint()

    def _denoise_or_warn(self, threads: int | None, progress: ShowProgress) -> None:
        """For `render`, whose caller has no film yet, and would lose it to an exception."""
        with self._kept_on_interrupt():
            try:
                self.denoise(threads=threads, progress=progress)
            except Error as error:
                self._notes.add(f"{error}; the film has only the raw picture")
            self._notes.warn()

    def _write_paths(self, file: bytes, callback: object) -> None:
        with self._changing():
            ag_render_write_paths(self._render, file, callback, None)

    def save_paths(self, path: FilePath, *, progress: ShowProgress = None) -> None:
        """Writes the .aspaths file of a render with paths=True. If that was resumed, it traces them again."""
        Run(progress, self._notes)(partial(self._write_paths, check.path("path", path)))

    def paths(
        self,
        *,
        pixel: tuple[int, int] | None = None,
        region: tuple[int, int, int, int] | None = None,
        light: str | None = None,
        object: str | None = None,
        length: int | tuple[int, int] | None = None,
        top: int | None = None,
    ) -> Paths:
        """Those that a render with paths=True recorded. The filters are those of `load_paths`."""
        chosen = path_filter(pixel, region, light, object, length, top)
        with tempfile.TemporaryDirectory() as folder:
            file = os.path.join(folder, "render.aspaths")
            try:
                Run(None, self._notes, hidden_file=file)(partial(self._write_paths, os.fsencode(file)))
                return read_paths(os.fsencode(file), chosen)
            except Error as error:
                raise Error(error.message) from None


def _aov_bits(aovs: Iterable[str]) -> int:
    bits = flag_names(ag_aov_name)
    return sum({1 << check.choice("aovs", name, list(bits)) for name in check.items("aovs", aovs)})


def _depth(max_depth: object) -> int:
    if isinstance(max_depth, str):
        check.choice("max_depth", max_depth, ["unlimited"])
        return _UNLIMITED_DEPTH
    return check.integer("max_depth", max_depth)


def _recording(paths: bool, region: object, paths_per_pixel: int | None) -> ag_recording_options | None:
    if not check.flag("paths", paths):
        if region is not None or paths_per_pixel is not None:
            raise Error("paths_region and paths_per_pixel need paths=True")
        return None
    return ag_recording_options(
        region=check.rectangle("paths_region", region),
        paths_per_pixel=check.count("paths_per_pixel", paths_per_pixel),
    )


def _checkpoint_file(checkpoint: FilePath | None, interval: float | None, resume: bool) -> bytes | None:
    if checkpoint is None:
        if resume or interval is not None:
            raise Error("resume and checkpoint_interval need a checkpoint")
        return None
    file = check.path("checkpoint", checkpoint)
    ag_check_file_output(file)
    if not resume and os.path.isfile(file) and os.path.getsize(file) > 0:
        raise Error("it exists; pass resume=True to go on from it, or remove it", os.fsdecode(file))
    return os.path.join(os.getcwdb(), file)  # Another thread may change the folder meanwhile.


def render(
    scene: Scene,
    *,
    spp: int | None = None,
    integrator: str | None = None,
    seed: int = 0,
    aovs: Iterable[str] = (),
    filter: str | None = None,
    crop: tuple[int, int, int, int] | None = None,
    max_depth: int | Literal["unlimited"] | None = None,
    clamp: float | None = None,
    alpha: bool = False,
    denoise: bool = False,
    guiding: bool = False,
    unbiased: bool = False,
    merge_radius: float | None = None,
    strategy_length: int | None = None,
    time_limit: float | None = None,
    target_error: float | None = None,
    adaptive: bool = False,
    batches: int | None = None,
    sample_range: tuple[int, int] | None = None,
    checkpoint: FilePath | None = None,
    checkpoint_interval: float | None = None,
    resume: bool = False,
    paths: bool = False,
    paths_region: tuple[int, int, int, int] | None = None,
    paths_per_pixel: int | None = None,
    threads: int | None = None,
    lanes: int | None = None,
    advise: bool = True,
    progress: ShowProgress = None,
) -> RenderedFilm:
    """Renders with the options, the defaults and the bits of `argali render`. Other threads run meanwhile.

    A scene's own `spp`, `filter`, `crop` and `max_depth`, as in a pbrt file, hold unless they are given.

    Rectangles are (x, y, width, height) from the top left. `progress` is True for a bar, False for none, or a
    function that gets a Progress on this thread and may return False to cancel. By default terminals and
    notebooks get the bar. Ctrl-C raises Interrupted, which holds the film. `denoise` ends with Film.denoise.
    """
    handle = check.instance("scene", scene, Scene)._handle
    options = ag_render_options(
        samples_per_pixel=check.count("spp", spp),
        integrator=check.text("integrator", integrator),
        seed=check.integer("seed", seed, bits=64),
        aovs=_aov_bits(aovs),
        filter=check.text("filter", filter),
        crop=check.rectangle("crop", crop),
        has_max_depth=max_depth is not None,
        max_depth=0 if max_depth is None else _depth(max_depth),
        clamp=check.positive("clamp", clamp),
        alpha=check.flag("alpha", alpha),
        guiding=check.flag("guiding", guiding),
        unbiased=check.flag("unbiased", unbiased),
        merge_radius=check.positive("merge_radius", merge_radius),
        strategy_length=check.count("strategy_length", strategy_length),
        time_limit=check.positive("time_limit", time_limit),
        target_error=check.positive("target_error", target_error),
        adaptive=check.flag("adaptive", adaptive),
        batches=check.count("batches", batches),
        threads=check.count("threads", threads),
        max_lanes=check.count("lanes", lanes),
        advise=check.flag("advise", advise),
    )
    if strategy_length is not None and not options.aovs & _aov_bits(["strategies"]):
        raise Error('strategy_length needs aovs=["strategies"]')
    if sample_range is not None:
        ends = check.integers("sample_range", sample_range, ("first", "end"), (0, 1))
        options.first_sample, options.end_sample = ends
    recording = _recording(paths, paths_region, paths_per_pixel)
    file = _checkpoint_file(checkpoint, checkpoint_interval, check.flag("resume", resume))
    if file:
        options.pause_interval = check.positive("checkpoint_interval", checkpoint_interval) or 60.0

    if check.flag("denoise", denoise):
        create_denoiser(threads)  # Its absence must show before the render.

    def create(notes: Notes) -> RenderedFilm:
        made = Handle(ag_render_create(handle, options, notes.receiver), ag_render_free, handle, notes)
        if recording is not None:
            ag_render_record_paths(made, recording)
        if file and resume and os.path.exists(file):
            ag_render_resume(made, file)
        elif file and resume:
            notes.add(f"{os.fsdecode(file)} does not exist yet; starting from the beginning")
        return RenderedFilm(made, notes, file)

    film = call_with_notes(create)
    film.resume(progress=progress)
    if denoise and film.outcome != "cancelled":
        film._denoise_or_warn(threads, progress)
    return film
