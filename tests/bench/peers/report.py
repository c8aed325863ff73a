"""The results as Markdown tables and as an SVG plot. `results` holds each renderer's figures by scene."""

import math
from collections.abc import Iterable
from itertools import cycle
from statistics import geometric_mean

from support.mufflon import Json

Results = dict[str, dict[str, Json]]
COLOURS = ("#c2410c", "#60a5fa", "#1d4ed8", "#15803d", "#7e22ce", "#525252")
COLUMNS = {
    "Msamples/s": lambda r: f"{r['samples_per_second'] / 1e6:.2f}",
    "spp": lambda r: r["curve"][-1]["samples_per_pixel"],
    "seconds": lambda r: f"{r['curve'][-1]['seconds']:.2f}",
    "rel. MSE": lambda r: f"{r['curve'][-1]['error']:.2e}",
    "mean off by": lambda r: f"{r['mean_difference']:.1%}" + ("" if r["agrees"] else " DISAGREES"),
    "blocks off by": lambda r: f"{r['block_difference']:.1%}",
    "first pixel, s": lambda r: f"{r['first_pixel_seconds']:.2f}",
    "of which start-up": lambda r: f"{r['start_up_seconds']:.2f}",
    "peak MB": lambda r: f"{r['peak_memory_bytes'] / 1e6:.0f}",
}
PANEL_WIDTH, PANEL_HEIGHT, MARGIN, PANELS_ACROSS = 230, 170, 58, 3


def table(header: list[str], rows: Iterable[list[object]]) -> str:
    lines = [header, ["---"] + ["--:"] * (len(header) - 1), *rows]
    return "".join("| " + " | ".join(map(str, line)) + " |\n" for line in lines)


def details(results: Results) -> str:
    rows = (
        [f"{scene}, {name}", *(cell(figures) for cell in COLUMNS.values())]
        for scene, renderers in results.items()
        for name, figures in renderers.items()
    )
    return table(["scene, renderer", *COLUMNS], rows)


def contestants(results: Results) -> list[str]:
    return list(dict.fromkeys(name for renderers in results.values() for name in renderers))


def headline(results: Results) -> str:
    baseline, *peers = contestants(results)
    columns = {peer: [peer] for peer in peers}
    variants = [peer for peer in peers if peer in ("mitsuba-scalar", "mitsuba-llvm")]
    if len(variants) > 1:
        columns["the faster Mitsuba"] = variants

    def cell(scenes: list[str], names: list[str]) -> str:
        entered = [[results[scene][name] for name in names if name in results[scene]] for scene in scenes]
        if not all(entered):
            return "-"
        plain, trimmed = (
            geometric_mean(min(figures[key] for figures in each) for each in entered)
            for key in ("sooner", "trimmed_sooner")
        )
        return f"{plain:.2f}x ({trimmed:.2f}x)"

    groups = {scene: [scene] for scene in results} | {"geometric mean": list(results)}
    rows = ([label, *(cell(scenes, names) for names in columns.values())] for label, scenes in groups.items())
    title = f"How many times sooner {baseline} reaches a peer's error (without the worst 0.1 % of pixels):"
    return f"{title}\n\n{table(['scene', *columns], rows)}"


def text(x: float, y: float, content: str, anchor: str = "middle", colour: str = "#222") -> str:
    return f'<text x="{x:.0f}" y="{y:.0f}" text-anchor="{anchor}" fill="{colour}">{content}</text>'


def decades(renderers: dict[str, Json], key: str) -> range:
    logs = [math.log10(point[key]) for figures in renderers.values() for point in figures["curve"]]
    return range(math.floor(min(logs)), math.floor(max(logs)) + 2)


def panel(scene: str, renderers: dict[str, Json], colours: dict[str, str]) -> list[str]:
    across, up = decades(renderers, "seconds"), decades(renderers, "error")

    def x_of(log: float) -> float:
        return PANEL_WIDTH * (log - across[0]) / (len(across) - 1)

    def y_of(log: float) -> float:
        return PANEL_HEIGHT * (up[-1] - log) / (len(up) - 1)

    grid = [f"M{x_of(log):.0f} 0V{PANEL_HEIGHT}" for log in across]
    grid += [f"M0 {y_of(log):.0f}H{PANEL_WIDTH}" for log in up]
    shapes = [text(PANEL_WIDTH / 2, -8, scene), f'<path d="{"".join(grid)}" stroke="#ddd"/>']
    shapes += [text(x_of(log), PANEL_HEIGHT + 16, f"{10**log:g} s") for log in across]
    shapes += [text(-6, y_of(log) + 4, f"1e{log}", "end") for log in up]
    for name, figures in renderers.items():
        logs = [(math.log10(point["seconds"]), math.log10(point["error"])) for point in figures["curve"]]
        points = " ".join(f"{x_of(x):.1f},{y_of(y):.1f}" for x, y in logs)
        shapes.append(f'<polyline points="{points}" fill="none" stroke="{colours[name]}" stroke-width="2"/>')
    return shapes


def plot(results: Results) -> str:
    step_x, step_y = PANEL_WIDTH + MARGIN, PANEL_HEIGHT + MARGIN
    width, height = PANELS_ACROSS * step_x + 24, math.ceil(len(results) / PANELS_ACROSS) * step_y + 30
    shapes = [f'<rect width="{width}" height="{height}" fill="#fff"/>']
    shapes.append(text(MARGIN, 22, "Relative MSE against render time", "start"))
    colours = dict(zip(contestants(results), cycle(COLOURS)))
    for index, name in enumerate(colours):
        shapes.append(text(400 + 120 * index, 22, f"&#9632; {name}", "start", colours[name]))
    for index, (scene, renderers) in enumerate(results.items()):
        row, column = divmod(index, PANELS_ACROSS)
        shapes.append(f'<g transform="translate({MARGIN + column * step_x} {MARGIN + row * step_y})">')
        shapes += [*panel(scene, renderers, colours), "</g>"]
    size = f'width="{width}" height="{height}"'
    start = f'<svg xmlns="http://www.w3.org/2000/svg" {size} font-family="sans-serif" font-size="12">'
    return "\n".join([start, *shapes, "</svg>\n"])
