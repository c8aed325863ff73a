"""Wrong arguments are refused in words, and no order of deletion or use from threads does harm."""

import copy
import gc
import inspect
import itertools
import pickle
import threading
import weakref
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import argali
from support import ssdd

NEVER_RIGHT = [object(), 1j, "a\0b", [[1, 2], [3]], np.zeros((2, 2, 2, 2)), np.array(["x"] * 3), {1: 2}]
NO_COUNT = [0, -1, 2**32, 1.5, True, "4", float("nan")]


@pytest.fixture(scope="module")
def table(tmp_path_factory):
    file = tmp_path_factory.mktemp("table") / "grey.ssdd"
    return argali.load_table(ssdd.write(file, ssdd.uniform("brdf", [0.1])))


def test_every_argument_refuses_what_it_cannot_be(room, room_file, table, tmp_path):
    film = argali.render(room, spp=1, paths=True)
    film.save_paths(tmp_path / "room.aspaths")
    up = (0, 0, 1)
    for function, right in [
        (argali.load, {"path": room_file}),
        (argali.info, {"path": room_file}),
        (argali.render, {"scene": room}),
        (argali.merge, {}),
        (argali.diff, {"image": film, "reference": film}),
        (argali.load_paths, {"path": tmp_path / "room.aspaths"}),
        (argali.load_table, {}),
        (film.save, {"path": tmp_path / "x.png"}),
        (film.save_checkpoint, {}),
        (film.save_paths, {"path": tmp_path / "x.aspaths"}),
        (film.resume, {}),
        (film.paths, {}),
        (film.paths().save_html, {"path": tmp_path / "x.html"}),
        (table.eval, {"to_light": up, "to_viewer": up}),
        (table.save_plot, {"path": tmp_path / "x.png"}),
    ]:
        for name, wrong in itertools.product(inspect.signature(function).parameters, NEVER_RIGHT):
            with pytest.raises((TypeError, argali.Error)):
                function(**right | {name: wrong})
                pytest.fail(f"{function.__name__} took {name}={wrong!r}")


@pytest.mark.parametrize("wrong", NO_COUNT)
def test_a_count_is_neither_wrapped_nor_taken_for_the_default(room, room_file, wrong):
    with pytest.raises((TypeError, argali.Error), match="spp must be"):
        argali.render(room, spp=wrong)
    with pytest.raises((TypeError, argali.Error), match="resolution's height must be"):
        argali.load(room_file, resolution=(8, wrong))


def test_wrong_values_are_explained(room, room_file, table):
    image = np.ones((4, 4, 3))
    for call, words in [
        (lambda: argali.render(room, aovs=["varaince"]), 'did you mean "variance"'),
        (lambda: argali.render(room, integrator="bdtp"), 'did you mean "bdpt"'),
        (lambda: argali.render(room, clamp=1e-60), "above 0"),
        (lambda: argali.render(room, crop=(15, 0, 9, 9)), "does not lie within"),
        (lambda: argali.render(room, resume=True), "need a checkpoint"),
        (lambda: argali.render(room, spp=1).paths(), "records no paths"),
        (lambda: argali.load(room_file, frame=1, time=1), "only one"),
        (lambda: argali.diff(image[..., :2], image), r"\(height, width, 3\), not \(4, 4, 2\)"),
        (lambda: argali.diff(image[:3], image), "has 4 x 3 pixels, but the reference has 4 x 4"),
        (lambda: argali.diff(image[:0], image[:0]), "a side of the image"),
        (lambda: argali.diff(argali.Estimate(image, image[:2]), image), "the variance of the image"),
        (lambda: argali.diff(argali.Estimate(image, -image), image), "negative"),
        (lambda: argali.diff(argali.Estimate(image, image, spp=1), image), "at least 2"),
        (lambda: argali.diff(image, image, picture="a/x.png", flip_map="a/./x.png"), "both have this name"),
        (lambda: table.eval((0, 0, 0), (0, 0, 1)), "no direction"),
        (lambda: table.eval((0, np.nan, 1), (0, 0, 1)), "finite"),
        (lambda: table.eval(np.ones((2, 3)), np.ones((5, 3))), "do not broadcast"),
        (lambda: table.albedo(91), "0 to 90"),
    ]:
        with pytest.raises(argali.Error, match=words):
            call()
    codes = image.astype(np.uint8)
    for each in (codes, memoryview(codes), list(codes)):
        with pytest.raises(TypeError, match="linear radiance"):
            argali.diff(each, image)
    with pytest.raises(TypeError, match="not set"):
        argali.load(room_file, resolution={8, 4})


def test_objects_cannot_be_forged_or_duplicated(room, table):
    film = argali.render(room, spp=1)
    for kind in (argali.Scene, argali.Film, argali.Table):
        with pytest.raises(TypeError):
            kind(1234)
    for each, duplicate in itertools.product((room, film, table), (copy.deepcopy, pickle.dumps)):
        with pytest.raises(TypeError, match="cannot be pickled"):
            duplicate(each)


def test_what_is_left_works_after_any_order_of_deletion(room_file):
    expected = argali.render(argali.load(room_file), spp=1).rgb
    for order in itertools.permutations(("scene", "film", "paths")):
        held = {"scene": argali.load(room_file, threads=1)}
        held["film"] = argali.render(held["scene"], spp=1, paths=True, threads=1)
        held["paths"], rgb = held["film"].paths(), held["film"].rgb
        scene = weakref.ref(held["scene"]._handle)
        for name in order:
            del held[name]
            if "film" in held:
                held["film"].resume()
                assert len(held["film"].paths()) > 0 and held["film"].stats.spp == 1
            assert "paths" not in held or held["paths"][0].brightness > 0
        assert np.array_equal(rgb, expected)
        assert scene() is None  # Freed at once, with no help from the collector of cycles.


def test_a_film_that_outlives_its_cycle_is_an_error(room):
    survivors = []

    class Holder:
        def __del__(self):
            survivors.append(self.film)

    holder = Holder()
    holder.film, holder.cycle = argali.render(room, spp=1), holder
    del holder
    gc.collect()
    with pytest.raises(argali.Error, match="freed"):
        survivors[0].save_checkpoint("never")


def test_threads_share_scenes_and_films(room, tmp_path):
    films = [argali.render(room, spp=4, seed=seed) for seed in range(2)]

    def use(index):
        film = argali.render(room, spp=4, seed=index % 2)
        films[0].save(tmp_path / f"{index}.exr")
        crossed = argali.diff(films[index % 2], films[1 - index % 2])
        return argali.diff(film, films[index % 2]).verdict, crossed.verdict

    with ThreadPoolExecutor(4) as pool:
        assert set(pool.map(use, range(8))) == {("identical", "different")}


def test_a_running_film_can_be_read_but_not_saved_or_run(room, tmp_path):
    film = argali.render(room, spp=2**30, progress=lambda _: False)
    before, running, seen = film.rgb, threading.Event(), threading.Event()

    def on_progress(_):
        running.set()
        return not seen.is_set()

    with ThreadPoolExecutor(1) as pool:
        future = pool.submit(film.resume, progress=on_progress)
        try:
            assert running.wait(300)
            for call in (film.resume, lambda: film.save_checkpoint(tmp_path / "x"), lambda: film.stats):
                with pytest.raises(argali.Error, match="being rendered"):
                    call()
            while np.array_equal(film.rgb, before):  # Only a render that released the GIL lets this end.
                pass
        finally:
            seen.set()
        future.result()
    assert film.outcome == "cancelled" and np.isfinite(film.rgb).all()
