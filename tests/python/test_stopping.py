"""Progress, cancelling, Ctrl-C and the end of the interpreter."""

import os
import re
import signal
import subprocess
import sys
import threading

import numpy as np
import pytest

import argali
from support.checkpoint import read_checkpoint
from support.command import ROOT, TIMEOUT

ENDLESS = 2**30


def python(code, *arguments):
    environment = os.environ | {"PYTHONPATH": str(ROOT / "src/python"), "OPENBLAS_NUM_THREADS": "1"}
    command = [sys.executable, "-X", "faulthandler", "-c", code, *arguments]
    return subprocess.run(command, env=environment, capture_output=True, text=True, timeout=TIMEOUT)


def test_progress_comes_on_the_calling_thread_and_ends_at_one(room):
    reports = []
    argali.render(room, spp=16, progress=lambda progress: reports.append((progress, threading.get_ident())))
    assert {thread for _, thread in reports} == {threading.get_ident()}
    assert (reports[-1][0].fraction, reports[-1][0].spp) == (1.0, 16.0)


@pytest.mark.parametrize("place", ["terminal", "notebook", "file"])
def test_the_bar_shows_only_where_it_is_watched(room, capsys, monkeypatch, place):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: place == "terminal")
    monkeypatch.setattr(argali._progress.Bar, "_INTERVAL", 0.0)
    if place == "notebook":
        monkeypatch.setitem(sys.modules, "ipykernel", None)
    argali.render(room, spp=2)
    shown = capsys.readouterr().err
    assert shown == "" if place == "file" else re.search(r"\r\[#{24}\] 100%  2 spp[^\r]*\r +\r$", shown)


def test_ctrl_c_keeps_the_film_and_its_checkpoint(room, tmp_path):
    def press(progress):
        if progress.spp >= 1:
            signal.raise_signal(signal.SIGINT)

    with pytest.raises(KeyboardInterrupt) as caught:
        argali.render(room, spp=ENDLESS, checkpoint=tmp_path / "kept", progress=press)
    film = caught.value.film
    assert film is argali.last_interrupted() and film.outcome == "cancelled"
    film.save_checkpoint(tmp_path / "now")
    assert (tmp_path / "kept").read_bytes() == (tmp_path / "now").read_bytes()


def test_resuming_reaches_the_bits_of_an_unbroken_render(room, monkeypatch):
    with monkeypatch.context() as patch:  # At the first report, which comes before any sample.
        patch.setattr(argali._running.Run, "_on_report", lambda *_: False)
        film = argali.render(room, spp=64)
    assert (film.outcome, film.stats.spp, film.rgb.any()) == ("cancelled", 0, False)
    film.resume()
    assert film.outcome == "complete" and np.array_equal(film.rgb, argali.render(room, spp=64).rgb)


def test_an_exception_in_the_callback_stops_the_render_and_keeps_its_film(room):
    with pytest.raises(ZeroDivisionError):
        argali.render(room, spp=ENDLESS, crop=(0, 0, 3, 2), progress=lambda at: at.spp < 1 or 1 / 0)
    film = argali.last_interrupted()
    assert film.crop == (0, 0, 3, 2)
    assert 1 <= film.stats.spp < ENDLESS  # Which only a film at rest tells.


def test_the_interpreter_exits_while_daemon_threads_are_in_the_library(room_file, tmp_path):
    code = f"""
import atexit, sys, threading
atexit.register(lambda: print(argali.render(scene, spp=1).outcome))
import argali
scene, started = argali.load(sys.argv[1]), threading.Event()

def load_forever():
    while True:
        argali.render(argali.load(sys.argv[1]), spp=1).save(sys.argv[2] + ".exr")

options = dict(spp={ENDLESS}, checkpoint=sys.argv[2], progress=lambda _: started.set())
threading.Thread(target=argali.render, args=[scene], kwargs=options, daemon=True).start()
threading.Thread(target=load_forever, daemon=True).start()
started.wait()
"""
    result = python(code, room_file, tmp_path / "kept")
    assert (result.returncode, result.stdout, result.stderr) == (0, "complete\n", "")
    assert read_checkpoint(tmp_path / "kept").settings


def test_a_forked_process_renders_the_same_bits(room_file):
    code = """
import multiprocessing, sys, argali
scene = argali.load(sys.argv[1])

def pixels(inherited):
    return argali.render(scene if inherited else argali.load(sys.argv[1]), spp=2).rgb.tobytes()

ours = pixels(True)
with multiprocessing.get_context("fork").Pool(1) as pool:
    assert pool.map(pixels, [True, False]) == [ours, ours]
"""
    result = python(code, room_file)
    assert result.returncode == 0, result.stderr
