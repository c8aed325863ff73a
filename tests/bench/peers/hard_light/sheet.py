"""One budget as a contact sheet: a row for each scene, with the best peer and the reference."""

from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from PIL import Image, ImageDraw, ImageFont

from .cache import read_runs
from .contenders import OURS, peers_among
from .reference import read_reference
from .score import Score, best
from .tables import Scores, figure

GAP, CAPTION_HEIGHT, FONT_SIZE = 4, 22, 15  # Pixels.
CAPTION_EMS = 14  # The width of the longest caption.

Cell = tuple[str, NDArray]


def to_srgb(linear: NDArray) -> Image.Image:
    linear = linear.clip(0, 1)
    encoded = np.where(linear > 0.0031308, 1.055 * linear ** (1 / 2.4) - 0.055, 12.92 * linear)
    return Image.fromarray(np.round(255 * encoded).astype(np.uint8))


def cells(name: str, scene: Path, budget: float, scores: dict[str, Score]) -> list[Cell | None]:
    runs = read_runs(scene, budget)
    shown = [
        (f"{each}: {figure(scores[each].error)}", runs[each][0].image) if each in scores else None
        for each in (*OURS, best(scores, peers_among(scores)))
    ]
    return [(f"{name}: reference", read_reference(scene).image()), *shown]


def write_sheet(path: Path, scenes: dict[str, Path], budget: float, scores: Scores) -> None:
    """Each caption gives the relative MSE. Every scene in `scores` must have a reference."""
    rows = [cells(name, scenes[name], budget, row) for name, row in scores.items()]
    columns = [column for column in zip(*rows) if any(column)]
    height, width, _ = rows[0][0][1].shape
    step_x, step_y = width + GAP, height + CAPTION_HEIGHT
    sheet = Image.new("RGB", (len(columns) * step_x - GAP, len(rows) * step_y), "white")
    pen, font = ImageDraw.Draw(sheet), ImageFont.load_default(min(FONT_SIZE, width / CAPTION_EMS))
    for x, column in enumerate(columns):
        for y, cell in enumerate(column):
            if cell:
                caption, image = cell
                sheet.paste(to_srgb(image), (x * step_x, y * step_y))
                pen.text((x * step_x, y * step_y + height), caption, fill="black", font=font)
    sheet.save(path, quality=90, subsampling=0)
