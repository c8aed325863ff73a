"""The program in client/, built with the headers of version 1.0.0 and with today's, on today's library."""

import json
import subprocess

from released.release import FROZEN, checkpoint_arguments, checkpoint_file, words, write_comparable_images
from support.command import ARGALI, TIMEOUT, run
from support.images import read_exr

TONED = "render @stage.json -i bdpt -s 4 --aov strategies --strategy-length 2 --exposure -0.5"
FILTERED = "paths %stage.aspaths --region 1,1,7,4 --light point --object floor --length 2:3 --top 4"
# The files that the client writes, and the command that writes the same. A report is its standard output.
SAME_AS_THE_COMMAND = {
    "defaults.pfm": "render @stage.json -o defaults.pfm",
    "options.exr": "render @stage.json --scenario sky --camera lens --resolution 12x10 --frame 1"
    " --integrator bdpt --filter gaussian --seed 1099511627776 --spp 16 --sample-range 4:12 --crop 1,2,9,7"
    " --max-depth 3 --clamp 1.5 --alpha --aov albedo,depth --aov variance,strategies --strategy-length 3"
    " --batches 4 --lanes 4 --threads 1 --output options.exr",
    "adaptive.exr": "render @stage.json -r 16x4 --filter blackman-harris -s 32 --adaptive"
    " --aov normal,samples --lanes 8 -o adaptive.exr",
    "replaced.hdr": "render @stage.json --material floor=@uniform.ssdd --material fence=@uniform.ssdd"
    " -i light --filter box -o replaced.hdr",
    "shadows-default.pfm": "render @tiles.s72 -r 8x4 -o shadows-default.pfm",
    "shadows-spec.pfm": "render @tiles.s72 -r 8x4 --shadows spec --time 0.75 -o shadows-spec.pfm",
    "shadows-all.pfm": "render @tiles.s72 -r 8x4 --shadows all --frame 3 --fps 2 -o shadows-all.pfm",
    "whitted.jpg": "render @shapes.nff -i whitted -o whitted.jpg",
    "clamp.png clamp.strategies.png recorded.aspaths": f"{TONED} --tonemap clamp -o clamp.png"
    " --paths recorded.aspaths --paths-region 2,1,4,3 --paths-per-pixel 3",
    **{
        f"{curve}.png": f"{TONED} --tonemap {curve} -o {curve}.png"
        for curve in ("reinhard", "aces", "hable", "raw")
    },
    "scene.json": "info @stage.json --scenario polar --json",
    "checkpoint.txt": "info %checkpoints/bdpt.ckpt",
    "values.csv": "bsdf @uniform.ssdd --eval @directions.csv",
    "plot.hdr": "bsdf @brushed.ssdd --plot plot.hdr --angles 40 --azimuth 70",
    "comparison.json differences.png": "diff spotted.exr one.exr --json -o differences.png",
    "comparison.txt": "diff spotted.exr one.exr",
    "paths.json paths.obj paths.html": f"{FILTERED} --json --obj paths.obj --html paths.html"
    " --scene @stage.json --image defaults.pfm",
}


def contents(path):
    """An EXR header also holds a time."""
    if path.suffix != ".exr":
        return path.read_bytes()
    image = read_exr(path)
    del image.attributes["argali.render_seconds"]
    return image.attributes, {name: values.tolist() for name, values in image.channels.items()}


def run_client(name, folder):
    folder.mkdir()
    write_comparable_images(folder)
    command = [ARGALI.parent / "tests" / name, FROZEN]
    result = subprocess.run(command, cwd=folder, capture_output=True, text=True, timeout=TIMEOUT)
    assert (result.returncode, result.stderr) == (0, ""), result.stderr
    assert result.stdout == run("--version").stdout
    return folder


def write_with_the_command(folder):
    """Gives the names of the files."""
    write_comparable_images(folder)
    for names, line in SAME_AS_THE_COMMAND.items():
        result = run(*words(line), cwd=folder, status=int(line.startswith("diff")))
        first = folder / names.split()[0]
        if not first.exists():
            first.write_text(result.stdout, encoding="utf-8")
        yield from names.split()
    for name in ("path", "bdpt"):
        (folder / "resumed.ckpt").write_bytes(checkpoint_file(name).read_bytes())
        flags = "-s", 32, "--checkpoint", "resumed.ckpt", "--resume", "-o", f"continued-{name}.exr"
        run("render", *checkpoint_arguments(name), *flags, cwd=folder)
        yield f"continued-{name}.exr"


def test_the_client_passes_its_checks_and_gets_the_bits_of_the_command(tmp_path):
    folders = [run_client(name, tmp_path / name) for name in ("released-client", "rebuilt-client")]
    names = list(write_with_the_command(tmp_path))
    for folder in folders:
        assert [name for name in names if contents(folder / name) != contents(tmp_path / name)] == []
        total = json.loads((folder / "total.json").read_text())
        assert (total["frames"], total["samples"]) == (2, 2 * 16 * 48)
    assert json.loads((tmp_path / "paths.json").read_text())["selected"] == 4
