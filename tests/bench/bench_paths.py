"""What recording light paths costs, and how fast the viewer answers with 100,000 of them."""

import os
import resource
import shutil
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from statistics import median

from support.browser import Browser
from support.command import ROOT, info, render_to, run

SAMPLES = {"path": 8, "bdpt": 3}
ROUNDS = 15  # The two renders take turns. The machine's speed drifts, so each pair gives a ratio of its own.


def cpu_seconds(scene: Path, output: Path, *flags: object) -> float:
    """Of the whole command, so writing the paths counts."""

    def used() -> float:
        usage = resource.getrusage(resource.RUSAGE_CHILDREN)
        return usage.ru_utime + usage.ru_stime

    start = used()
    render_to(output, scene, "--resolution", "512x512", "--threads", 1, *flags)
    return used() - start


def measure_recording(folder: Path, scene: Path) -> None:
    file = folder / "region.aspaths"
    print("| integrator | spp | CPU seconds | with 32x32 pixels recorded | added | paths |")
    print("|---|--:|--:|--:|--:|--:|")
    for integrator, spp in SAMPLES.items():
        plain = scene, folder / "image.pfm", "-i", integrator, "--spp", spp
        recorded = *plain, "--paths", file, "--paths-region", "240,240,32,32"
        rounds = [(cpu_seconds(*plain), cpu_seconds(*recorded)) for _ in range(ROUNDS)]
        off, on = map(median, zip(*rounds, strict=True))
        added = median(with_paths / without for without, with_paths in rounds) - 1
        paths = info(file)["path_count"]
        print(f"| {integrator} | {spp} | {off:.2f} | {on:.2f} | {added:.1%} | {paths} |")


def busy_seconds(browser: Browser) -> float:
    metrics = browser.call("Performance.getMetrics")["metrics"]
    return next(each["value"] for each in metrics if each["name"] == "TaskDuration")


def measure_viewer(folder: Path, scene: Path) -> None:
    file, image, page = folder / "all.aspaths", folder / "image.png", folder / "paths.html"
    render_to(image, scene, "--resolution", "96x54", "--spp", 24, "--paths", file)
    run("paths", file, "--top", 100_000, "--html", page, "--scene", scene, "--image", image)
    browser = Browser(folder / "profile")

    def load() -> None:
        browser.open(page)
        browser.wait_for("#list th[aria-sort]")

    def click_on(selector: str) -> Callable[[], None]:
        return lambda: browser.click(browser.middle(selector))

    steps = {
        "open the page": load,
        "click a pixel": click_on("#picture"),
        "select all": click_on("#select-all"),
        "sort all by length": click_on("th[data-key=length]"),
        "orbit": lambda: browser.drag(browser.middle("#space"), browser.middle("#legend")),
    }
    print("\n| with 100,000 paths and no GPU | seconds | CPU seconds of the page's thread |\n|---|--:|--:|")
    try:
        browser.call("Performance.enable", timeDomain="threadTicks")
        for name, step in steps.items():
            start, busy = time.perf_counter(), busy_seconds(browser)
            step()
            print(f"| {name} | {time.perf_counter() - start:.2f} | {busy_seconds(browser) - busy:.2f} |")
    finally:
        browser.close()


def main() -> None:
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        measure_recording(Path(folder), Path(os.environ["CORPUS"]) / "mufflon" / "cornell" / "scene.json")
        if shutil.which("chromium") or shutil.which("chromium-browser"):
            measure_viewer(Path(folder), ROOT / "scenes" / "still-life.json")
        else:
            print("\nChromium is not installed, so the viewer was not timed.")


if __name__ == "__main__":
    main()
