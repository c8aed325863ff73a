"""Film.denoise, with a mock of the library."""

from pathlib import Path

import numpy as np
import pytest

import argali
from support.command import render_exr
from support.images import read_exr
from support.mock_oidn import build_mock_oidn


@pytest.fixture(scope="module")
def library(tmp_path_factory):
    return build_mock_oidn(tmp_path_factory.mktemp("oidn"))


@pytest.fixture(autouse=True)
def _mocked(library, tmp_path, monkeypatch):
    monkeypatch.setenv("ARGALI_OIDN", str(library))
    monkeypatch.chdir(tmp_path)


def test_it_gives_the_commands_bits_and_keeps_the_raw_picture(room, room_file):
    expected, _ = render_exr(room_file, "-s4", "--denoise")
    film = argali.render(room, spp=4)
    raw_preview = film._repr_png_()
    assert np.array_equal(film.denoise(), expected.layer("denoised"))
    assert np.array_equal(film.rgb, expected.layer()) and film._repr_png_() != raw_preview
    film.save("a.exr")
    assert np.array_equal(read_exr(Path("a.exr")).layer("denoised"), film.layers["denoised"])
    comparison = argali.diff(film, expected.layer("denoised"), denoised=True)
    assert (comparison.verdict, comparison.flip) == ("identical", 0) and argali.diff(film, "a.exr").agree


def test_a_merged_film_needs_a_checkpoint_with_guides(room):
    argali.render(room, spp=4, checkpoint="plain")
    with pytest.raises(argali.Error, match="no guides"):
        argali.merge(["plain"]).denoise()
    film = argali.render(room, spp=4, checkpoint="guided", denoise=True)
    assert np.array_equal(argali.merge(["guided"]).denoise(), film.layers["denoised"])


def test_another_sample_takes_the_layer_away(room):
    film = argali.render(room, time_limit=1e6, threads=1, progress=lambda at: at.spp < 1)
    film.denoise()
    layers, before = film.layers, film.stats.samples / (film.width * film.height)
    film.resume(progress=lambda at: at.spp <= before)
    assert "denoised" not in film.layers and "denoised" not in layers


def test_a_missing_library_is_found_before_rendering(room, monkeypatch):
    monkeypatch.setenv("ARGALI_OIDN", "./absent.so")
    with pytest.raises(argali.Error, match="conda-forge"):
        argali.render(room, spp=2**30, denoise=True)


def test_a_failure_keeps_the_film(room, monkeypatch):
    monkeypatch.setenv("MOCK_FAULT", "memory")
    with pytest.warns(argali.Note, match="out of memory"):
        film = argali.render(room, spp=4, denoise=True)
    assert "denoised" not in film.layers and film.rgb.mean() > 0
    with pytest.raises(argali.Error, match="out of memory"):
        film.denoise()


def test_ctrl_c_stops_the_denoiser(room, monkeypatch):
    film = argali.render(room, spp=4)
    monkeypatch.setenv("MOCK_FAULT", "slow")
    with pytest.raises(KeyboardInterrupt):
        film.denoise()
    assert "denoised" not in film.layers and film.stats.samples > 0
