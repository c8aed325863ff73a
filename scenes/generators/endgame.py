"""A corner of a chess board in OBJ and MTL: turned pieces with smoothing groups, and no camera or light."""

import numpy as np
from studio import FOLDER

SEGMENTS = 32
MATERIALS = {
    "frame": "map_Kd textures/oak.png\nKs 0.5 0.5 0.5\nNs 500",
    "light": "map_Kd -s 0.5 0.5 textures/marble.png\nKs 0.5 0.5 0.5\nNs 800",
    "dark": "Kd 0.015 0.05 0.04\nKs 0.5 0.5 0.5\nNs 850",
    "brass": "Kd 0.95 0.68 0.28\nPm 1\nPr 0.25",
    "lacquer": "Kd 0.5 0.015 0.01\nKs 0.5 0.5 0.5\nPr 0.15",
    "glass": "illum 7\nTf 0.8 0.95 1\nNi 1.5",
}

Stroke = list[tuple[float, float]]  # Radii and heights, upwards. Each is a smoothing group.


def arc(radius: float, height: float, size: float, start: float, end: float, steps: int) -> Stroke:
    angles = np.radians(np.linspace(start, end, steps + 1))
    return list(zip(radius + size * np.cos(angles), height + size * np.sin(angles)))


def body(foot: float, neck: float) -> list[Stroke]:
    """A foot, a waisted stem and a collar."""
    along = np.linspace(0, 1, 7)
    stem = list(zip(0.09 + (foot - 0.15) * (1 - along) ** 2.5, 0.14 + (neck - 0.14) * along))
    return [arc(foot - 0.07, 0.072, 0.07, -90, 90, 4), stem, arc(0.16, neck + 0.03, 0.03, -90, 90, 3)]


PAWN = [*body(0.3, 0.5), arc(0, 0.7, 0.17, -60, 90, 8)]
BISHOP = [
    *body(0.34, 0.8),
    [(0.1, 0.86), (0.165, 0.93), (0.185, 1.02), (0.16, 1.12), (0.1, 1.22), (0.03, 1.3)],
    arc(0, 1.34, 0.05, -55, 90, 4),
]
QUEEN = [
    *body(0.38, 1.1),
    [(0.11, 1.16), (0.12, 1.26), (0.16, 1.38), (0.24, 1.5)],
    arc(0, 1.38, 0.2, 37, 80, 3),
    arc(0, 1.63, 0.065, -58, 90, 5),
]
PIECES = [
    (QUEEN, "brass", -0.5, -0.5),
    (BISHOP, "lacquer", 1.5, -0.5),
    (PAWN, "lacquer", -1.5, 0.5),
    (PAWN, "glass", -0.5, 1.5),
    (PAWN, "brass", 0.5, -1.5),
]


def points(rows: list[tuple[float, float, float]]) -> list[str]:
    return ["v " + " ".join(f"{round(value, 4) + 0:g}" for value in row) for row in rows]


def turned(strokes: list[Stroke], material: str, x: float, z: float) -> list[str]:
    """Each stroke starts on the last ring of the one before."""
    lines = [f"usemtl {material}"]
    turns = np.linspace(0, 2 * np.pi, SEGMENTS, endpoint=False)
    for number, stroke in enumerate(strokes):
        for step, (radius, height) in enumerate(stroke):
            lines += points([(x + radius * np.cos(a), height, z - radius * np.sin(a)) for a in turns])
            if number == step == 0:
                lines += ["s off", "f " + " ".join(str(-1 - i) for i in range(SEGMENTS))]
                continue
            lines.append(f"s {number + 1 if step > 0 else 'off'}")
            for i in range(SEGMENTS):
                here, beside = i - SEGMENTS, (i + 1) % SEGMENTS - SEGMENTS
                lines.append(f"f {here - SEGMENTS} {beside - SEGMENTS} {beside} {here}")
    return lines


def quad(material: str, corners: list[tuple[float, float, float]]) -> list[str]:
    uvs = [f"vt {(x + y) / 2:g} {(z + y) / 2:g}" for x, y, z in corners]
    return [f"usemtl {material}", *points(corners), *uvs, "f -4/-4 -3/-3 -2/-2 -1/-1"]


def board() -> list[str]:
    ring = [(-1, -1), (-1, 1), (1, 1), (1, -1)]
    lines = []
    for x, z in np.ndindex(4, 4):
        corners = [(x - 1.5 + dx / 2, 0.0, z - 1.5 + dz / 2) for dx, dz in ring]
        lines += quad("dark" if (x + z) % 2 else "light", corners)
    levels = [(2.0, 0.0), (2.25, 0.0), (2.33, -0.06), (2.33, -0.25)]
    for (inner, top), (outer, bottom) in zip(levels, levels[1:]):
        for (ax, az), (bx, bz) in zip(ring, ring[1:] + ring[:1]):
            upper = [(bx * inner, top, bz * inner), (ax * inner, top, az * inner)]
            lines += quad(
                "frame", [*upper, (ax * outer, bottom, az * outer), (bx * outer, bottom, bz * outer)]
            )
    return lines


def main() -> None:
    lines = ["mtllib endgame.mtl", *board(), *(line for piece in PIECES for line in turned(*piece))]
    (FOLDER / "endgame.obj").write_text("\n".join(lines) + "\n")
    (FOLDER / "endgame.mtl").write_text(
        "\n".join(f"newmtl {name}\n{text}\n" for name, text in MATERIALS.items())
    )


if __name__ == "__main__":
    main()
