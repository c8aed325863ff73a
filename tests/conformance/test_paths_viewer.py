"""The page of `argali paths --html`, in headless Chromium. Screenshots stay in pytest's temporary folder."""

import numpy as np
import pytest

from support import aspaths
from support.aspaths import LightPath, Recording
from support.browser import Browser
from support.command import ROOT, run
from support.images import read_png

SCENE = ROOT / "scenes" / "still-life.json"


@pytest.fixture(scope="module")
def browser(tmp_path_factory):
    browser = Browser(tmp_path_factory.mktemp("profile"), 960, 600)
    yield browser
    browser.close()


@pytest.fixture(autouse=True)
def no_error_and_no_request(browser):
    yield
    assert not browser.events_named("Runtime.exceptionThrown")
    assert not [each for each in browser.events_named("Log.entryAdded") if each["entry"]["level"] == "error"]
    assert len(browser.events_named("Network.requestWillBeSent")) == 1


def show(browser, file, *flags):
    run("paths", file, "--html", file.with_suffix(".html"), *flags)
    browser.open(file.with_suffix(".html"))
    browser.wait_for("#list th[aria-sort]")


def show_render(browser, folder, *flags):
    image, file = folder / "image.png", folder / "paths.aspaths"
    run("render", SCENE, "-o", image, "--paths", file, *flags)
    show(browser, file, "--scene", SCENE, "--image", image)
    return aspaths.read(file)


def text(browser, element):
    return browser.evaluate(f"document.getElementById('{element}').textContent")


def rows(browser, table):
    cells = "[...row.cells].map((cell) => cell.textContent)"
    return browser.evaluate(f"[...document.querySelectorAll('#{table} tbody tr')].map((row) => {cells})")


def point_of(browser, recording, x, y):
    """The frame is fitted to its canvas."""
    box, middle = browser.box("#picture"), browser.middle("#picture")
    scale = min(box["width"] / recording.width, box["height"] / recording.height)
    return tuple(middle + scale * (np.array([x, y]) + 0.5 - (recording.width / 2, recording.height / 2)))


def test_clicking_a_pixel_shows_its_paths(browser, tmp_path):
    recording = show_render(browser, tmp_path, "--resolution", "32x20", "--spp", 8)
    for x, y in [(0, 19), (31, 12), (14, 11)]:
        browser.click(point_of(browser, recording, x, y))
        paths, listed = recording.pixels[x, y], rows(browser, "list")
        assert text(browser, "selection") == f"Pixel {x},{y}: {len(paths)} paths"
        assert {row[0] for row in listed} == {f"{x},{y}"}
        assert [float(row[1]) for row in listed] == pytest.approx(
            [each.contribution.mean() for each in paths], 1e-3
        )
        assert [row[5] for row in listed] == [" → ".join(recording.route(each)[1:-1]) for each in paths]

    browser.click(browser.middle("#list tbody tr:nth-child(2)"))
    vertices = rows(browser, "vertices")
    assert [row[1] for row in vertices] == recording.route(paths[1])
    radiance = [[float(value) for value in row[3].split(",")] for row in vertices]
    np.testing.assert_allclose(radiance, paths[1].vertices["radiance"], rtol=1e-3)
    browser.screenshot(tmp_path / "pixel.png")

    browser.click(browser.middle("th[data-key=length]"))
    assert [int(row[3]) for row in rows(browser, "list")] == sorted(len(each.vertices) - 1 for each in paths)

    browser.drag(point_of(browser, recording, 12, 15), point_of(browser, recording, 10, 14))
    count = sum(len(recording.pixels.get((x, y), [])) for x in (10, 11, 12) for y in (14, 15))
    assert text(browser, "selection") == f"Region 10,14,3,2: {count} paths"
    browser.press("ArrowRight")
    assert text(browser, "selection").startswith("Region 11,14,3,2")

    browser.scroll(point_of(browser, recording, 5, 9), -800)
    browser.click(point_of(browser, recording, 6, 10))
    assert text(browser, "selection").startswith("Pixel 5,9")


def test_the_view_draws_the_scene_and_the_paths_and_orbits(browser, tmp_path):
    show_render(browser, tmp_path, "--resolution", "16x10", "--spp", 2)
    before = read_png(browser.screenshot(tmp_path / "before.png", "#space"))[:-40, :, :3]
    red, blue = before[..., 0], before[..., 2]
    assert np.mean((red > 40) & (blue > red)) > 0.05  # The shapes are bluish grey,
    assert np.mean(red > blue + 20) > 0.01  # and bright paths are warm.
    x, y = browser.middle("#space")
    browser.drag((x, y), (x + 80, y + 20))
    after = read_png(browser.screenshot(tmp_path / "after.png", "#space"))[:-40, :, :3]
    assert np.mean(before != after) > 0.1


def test_names_stay_text(browser, tmp_path):
    names = ["</script><script>window.broken = 1</script>", "<!--<img src=x> &amp; \"a\" 'b' \\", "カメラ"]
    path = LightPath.of(*((i, (i, i * i, 0), (1, 1, np.nan if i == 1 else 1)) for i in range(3)))
    show(browser, Recording(2, 2, names, {(1, 0): [path]}).write(tmp_path / '<b>"&.aspaths'))
    assert [row[1] for row in rows(browser, "vertices")] == names
    assert rows(browser, "list")[0][4:] == names[:2]
    assert text(browser, "title") == '<b>"&.aspaths'
    assert browser.evaluate("[window.broken, document.querySelector('img, b')]") == [None, None]
    browser.screenshot(tmp_path / "names.png")


def test_a_file_without_paths(browser, tmp_path):
    show(browser, Recording(2, 2, [], {}).write(tmp_path / "empty.aspaths"))
    assert text(browser, "selection") == "Region 0,0,2,2: 0 paths"


def test_the_work_for_a_click_is_bounded_with_100000_paths(browser, tmp_path):
    """tests/bench/bench_paths.py takes the times."""
    recording = show_render(browser, tmp_path, "--resolution", "64x40", "--spp", 48)
    assert len(list(recording.paths())) > 100_000
    assert len(rows(browser, "list")) == 100
    assert text(browser, "space-note").startswith("The brightest")
    browser.screenshot(tmp_path / "all.png")
    browser.evaluate("document.getElementById('list-scroller').scrollTop = 1e6")
    browser.settle()
    assert len(rows(browser, "list")) == 200
    browser.click(point_of(browser, recording, 30, 30))
    assert text(browser, "selection") == f"Pixel 30,30: {len(recording.pixels[30, 30])} paths"
