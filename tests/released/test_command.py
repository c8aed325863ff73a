"""The options, JSON keys and EXR names of version 1.0.0. There may be more, but none may go or change."""

import re

import numpy as np
import pytest

from released.release import listed_options, recorded, shapes, words, write_comparable_images
from support.command import run
from support.images import write_pfm

SELECTION = "--scenario polar --camera flat --fps 30"
# Runs that take every option but those of PARSED_ONLY, each with the files that it must write.
RUNS = {
    "render": {
        f"@stage.json {SELECTION} --frame 1 -i path -s 4 -r 8x6 -j 2 -q -o a.exr --crop 1,1,4,4 --seed 3"
        " --filter box --max-depth 2 --clamp 9 --alpha --aov strategies --strategy-length 2 --batches 2"
        " --exposure 1 --tonemap aces --stats a.json --lanes 16 --paths a.aspaths --paths-region 2,2,2,2"
        " --paths-per-pixel 1 --checkpoint a.ckpt --checkpoint-interval 9 --resume --sample-range 1:3": (
            "a.exr a.strategies.png a.json a.aspaths a.ckpt"
        ),
        "@tiles.s72 --integrator bdpt --spp 32 --resolution 4x2 --threads 1 --quiet --output b.png --time 1"
        " --shadows all --material floor=@uniform.ssdd --time-limit 9 --target-error 0.5 --adaptive": "b.png",
        "--spp=1 -r4x2 --frames 1:2 -- @tiles.s72": "tiles_0001.png tiles_0002.png",
        "@shapes.nff -s1": "shapes.png",
    },
    "info": {f"@stage.json {SELECTION} --frame 1 --json": "", "@tiles.s72 --time 1": ""},
    "merge": {
        "%checkpoints/path.ckpt -o a.png -q --exposure 1 --tonemap hable --stats a.json": "a.png a.json",
        "%checkpoints/path.ckpt --output b.exr --quiet --checkpoint b.ckpt": "b.exr b.ckpt",
    },
    "diff": {
        "noisy.exr one.exr -o a.png --json": "a.png",
        "noisy.exr one.exr --output b.png --ignore-variance --tolerance 0.1": "b.png",
    },
    "bsdf": {"@uniform.ssdd --eval @directions.csv --plot a.hdr --angles 0,40 --azimuth 30": "a.hdr"},
    "paths": {
        "%stage.aspaths --pixel 4,2 --length 2 --top 1 --json --obj a.obj --html a.html --image frame.pfm"
        f" --scene @stage.json {SELECTION} --frame 1": "a.obj a.html",
        "%stage.aspaths --region 0,0,4,4 --light point --object floor --length 2:3 --html b.html"
        " --scene @stage.json --time 0": "b.html",
    },
}
# These need other programs, and have tests of their own. --help ends the command once they are parsed.
PARSED_ONLY = {"render": "--mpi --display localhost:14158"}


@pytest.mark.parametrize("command", RUNS)
def test_every_option_is_accepted(command, tmp_path):
    write_comparable_images(tmp_path)
    write_pfm(tmp_path / "frame.pfm", np.ones((5, 9)))
    for line, files in RUNS[command].items():
        run(command, *words(line), cwd=tmp_path)
        assert all((tmp_path / name).stat().st_size for name in files.split())
    parsed_only = PARSED_ONLY.get(command, "").split()
    run(command, "--no-such-option", "--help", status=2)
    assert run(command, *parsed_only, "-h").stdout == run("help", command).stdout != ""
    tried = {*" ".join(RUNS[command]).split(), *parsed_only, "-h", "--help"}
    assert set(recorded()["options"][command]) <= tried


def test_help_lists_every_command_and_option():
    today = listed_options()
    assert set(recorded()["options"]) == set(RUNS)
    for command, options in recorded()["options"].items():
        assert set(options) <= set(today[command])
    assert run("-h").stdout == run("help").stdout == run("--help").stdout
    assert re.match(r"argali 1\.\d+\.\d+\S* \(.+\)\n", run("--version").stdout)


def test_the_values_of_a_table_keep_their_columns():
    lines = run(*words("bsdf @uniform.ssdd --eval @directions.csv")).stdout.splitlines()
    assert lines[0].split(",")[:10] == ["type", "wi_x", "wi_y", "wi_z", "wo_x", "wo_y", "wo_z", "r", "g", "b"]


def test_every_json_key_and_exr_name_keeps_its_type(tmp_path):
    today = shapes(tmp_path)
    for name, facts in recorded()["shapes"].items():
        assert set(facts) <= set(today[name]), name
        keys = {fact.split(": ")[0] for fact in facts if ": " in fact}
        assert [fact for fact in today[name] if fact not in facts and fact.split(": ")[0] in keys] == [], name
