"""A film's pixels, layers and files."""

import threading
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from ctypes import CDLL, POINTER, byref, c_bool, c_char_p, c_float, c_size_t, c_uint32, c_void_p
from typing import NoReturn

import numpy as np

from . import _arguments as check
from ._arguments import FilePath, Floats
from ._errors import Error, Notes
from ._job import call_with_notes
from ._library import NATIVE_FOLDER, Fallible, Function, Handle, take_bytes, take_text
from ._running import Run, ShowProgress
from ._stats import Stats, stats_from
from ._structs import (
    ag_denoiser_options,
    ag_notes,
    ag_placement,
    ag_progress_callback,
    ag_stats,
    ag_tone_options,
)

_TONE = POINTER(ag_tone_options)
ag_film_width = Function("ag_film_width", c_uint32, c_void_p)
ag_film_height = Function("ag_film_height", c_uint32, c_void_p)
ag_film_placement = Function("ag_film_placement", ag_placement, c_void_p)
ag_film_list_channels = Fallible("ag_film_list_channels", c_void_p, c_void_p)
ag_film_read = Function("ag_film_read", None, c_void_p, POINTER(c_float))
ag_film_read_channel = Fallible("ag_film_read_channel", c_bool, c_void_p, c_char_p, POINTER(c_float))
ag_film_write = Fallible("ag_film_write", c_bool, c_void_p, c_char_p, _TONE)
ag_film_write_strategies = Fallible("ag_film_write_strategies", c_bool, c_void_p, c_char_p, _TONE)
ag_film_encode = Fallible("ag_film_encode", c_void_p, c_void_p, c_char_p, _TONE, POINTER(c_size_t))
ag_film_save = Fallible("ag_film_save", c_bool, c_void_p, c_char_p)
ag_film_stats = Function("ag_film_stats", None, c_void_p, POINTER(ag_stats))
ag_film_merge = Fallible("ag_film_merge", c_void_p, POINTER(c_char_p), c_size_t, POINTER(ag_notes))
ag_film_free = Function("ag_film_free", None, c_void_p)
ag_denoiser_create = Fallible("ag_denoiser_create", c_void_p, POINTER(ag_denoiser_options))
ag_denoiser_free = Function("ag_denoiser_free", None, c_void_p)
ag_film_denoise = Fallible("ag_film_denoise", c_bool, c_void_p, c_void_p, ag_progress_callback, c_void_p)


def create_denoiser(threads: int | None) -> Handle:
    options = ag_denoiser_options(threads=check.count("threads", threads))
    for tbb in NATIVE_FOLDER.glob("libtbb.so.*"):  # Only a wheel has one; see packaging/share_tbb.py.
        CDLL(str(tbb))
    return Handle(ag_denoiser_create(options), ag_denoiser_free)


def _tone(tonemap: str | None, exposure: float) -> ag_tone_options:
    return ag_tone_options(curve=check.text("tonemap", tonemap), exposure=check.number("exposure", exposure))


class Film:
    """The sums of a render's samples.

    Its arrays are float32 and have the top row first. They are read-only, and stay valid without the film.
    """

    def __init__(self, handle: Handle) -> None:
        if not isinstance(handle, Handle):
            raise TypeError("argali.render and argali.merge make a Film")
        self._handle = handle
        self._lock = threading.RLock()
        self._channels_lock = threading.RLock()  # Denoising, unlike rendering, may not overlap a read.
        self._arrays: dict[str, Floats] | None = {}  # Those read so far. None while samples are being added.

    @contextmanager
    def _at_rest(self) -> Iterator[Handle]:
        """For the calls that may not overlap a render."""
        with self._lock:
            if self._arrays is None:
                raise Error("the film is being rendered; until that stops, only its arrays can be read")
            yield self._handle

    @contextmanager
    def _changing(self) -> Iterator[None]:
        with self._at_rest():
            self._arrays = None
        try:
            yield
        finally:
            self._arrays = {}

    @property
    def width(self) -> int:
        return int(ag_film_width(self._handle))

    @property
    def height(self) -> int:
        return int(ag_film_height(self._handle))

    @property
    def crop(self) -> tuple[int, int, int, int]:
        """Its place in the whole frame: (x, y, width, height)."""
        placement = ag_film_placement(self._handle)
        return placement.x, placement.y, self.width, self.height

    @property
    def rgb(self) -> Floats:
        """Linear sRGB radiance, height x width x 3."""
        return self._array("rgb")

    @property
    def alpha(self) -> Floats:
        """Height x width. It is 1 unless the render had alpha=True."""
        return self._array("alpha")

    @property
    def layers(self) -> Mapping[str, Floats]:
        """Those of `aovs`, named as in an EXR file. Each is height x width x 3, or else height x width."""
        return _Layers(self)

    def _channels(self) -> dict[str, list[str]]:
        """Of each layer."""
        layers: dict[str, list[str]] = {}
        with self._channels_lock:
            channels = take_text(ag_film_list_channels(self._handle)).splitlines()
        for channel in channels:
            if layer := channel.rpartition(".")[0]:
                layers.setdefault(layer, []).append(channel)
        return layers

    def _read(self, name: str) -> Floats:
        size = (self.height, self.width)
        if name in ("rgb", "alpha"):
            rgba = np.empty((*size, 4), np.float32)
            ag_film_read(self._handle, check.pointer(rgba))
            return (rgba[..., :3] if name == "rgb" else rgba[..., 3]).copy()
        channels = self._channels()[name]
        planes = [np.empty(size, np.float32) for _ in channels]
        for channel, plane in zip(channels, planes):
            ag_film_read_channel(self._handle, channel.encode(), check.pointer(plane))
        return planes[0] if len(planes) == 1 else np.stack(planes, axis=-1)

    def _array(self, name: str) -> Floats:
        known = self._arrays  # If a render starts meanwhile, what is read goes into a forgotten dict.
        if known is None:
            known = {}
        if name not in known:
            with self._channels_lock:
                values = self._read(name)
            values.flags.writeable = False
            known[name] = values
        return known[name]

    def _fill_stats(self, stats: ag_stats) -> None:
        ag_film_stats(self._handle, stats)

    @property
    def stats(self) -> Stats:
        stats = ag_stats()
        with self._at_rest():
            self._fill_stats(stats)
        return stats_from(stats)

    def save(self, path: FilePath, *, tonemap: str | None = None, exposure: float = 0.0) -> None:
        """Writes a .exr file with all layers, or a .pfm, .hdr, .png or .jpg file.

        For the last two, `tonemap` is "clamp", "reinhard", "aces", "hable" or "raw"; `exposure` is in stops.
        """
        with self._at_rest() as film:
            ag_film_write(film, check.path("path", path), _tone(tonemap, exposure))

    def save_strategies(self, path: FilePath, *, tonemap: str | None = None, exposure: float = 0.0) -> None:
        """Writes a labelled contact sheet of the layers of aovs=["strategies"]."""
        with self._at_rest() as film:
            ag_film_write_strategies(film, check.path("path", path), _tone(tonemap, exposure))

    def save_checkpoint(self, path: FilePath) -> None:
        """Writes what `render` resumes from and `merge` adds up."""
        with self._at_rest() as film:
            ag_film_save(film, check.path("path", path))

    def _add_denoising_guides(self, callback: object) -> None:
        """Only a render can. Other films have those of their checkpoints."""

    def denoise(self, *, threads: int | None = None, progress: ShowProgress = None) -> Floats:
        """Adds the layer "denoised" as `--denoise` does, and returns it. `rgb` and the error bars stay raw.

        PNG and JPEG files and notebooks then show it, until the film gets another sample. It needs Open Image
        Denoise 2, whose file the variable ARGALI_OIDN can name.
        """
        denoiser = create_denoiser(threads)

        def work(callback: object) -> None:
            with self._changing():
                self._add_denoising_guides(callback)
                with self._channels_lock:
                    ag_film_denoise(self._handle, denoiser, callback, None)

        Run(progress, Notes())(work)
        return self.layers["denoised"]

    def _repr_png_(self) -> bytes:
        size = c_size_t()
        with self._at_rest() as film:
            return take_bytes(ag_film_encode(film, b"film.png", None, byref(size)), size.value)

    def __repr__(self) -> str:
        return f"<argali.Film {self.width} x {self.height}>"

    def __reduce__(self) -> NoReturn:
        raise TypeError("a film cannot be pickled or copied; pass on its arrays, or use save_checkpoint")


class _Layers(Mapping[str, Floats]):
    def __init__(self, film: Film) -> None:
        self._film = film

    @property
    def _names(self) -> list[str]:
        """The denoised layer comes and goes."""
        return list(self._film._channels())

    def __getitem__(self, name: str) -> Floats:
        if name not in self:
            raise KeyError(f"the film has no layer {name!r}, but {self._names}; ask for it in `aovs`")
        return self._film._array(name)

    def __contains__(self, name: object) -> bool:
        return name in self._names

    def __iter__(self) -> Iterator[str]:
        return iter(self._names)

    def __len__(self) -> int:
        return len(self._names)

    def __repr__(self) -> str:
        return f"<layers {self._names}>"


def merge(checkpoints: Iterable[FilePath]) -> Film:
    """Adds up checkpoints of one scene and settings, made with different values of `sample_range`."""
    files = [check.path("a checkpoint", each) for each in check.items("checkpoints", checkpoints)]
    if not files:
        raise Error("there is no checkpoint to merge")

    def work(notes: Notes) -> Film:
        film = ag_film_merge((c_char_p * len(files))(*files), len(files), notes.receiver)
        return Film(Handle(film, ag_film_free))

    return call_with_notes(work)
