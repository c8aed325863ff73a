"""Checkpoints, resuming and merging."""

import random
import resource
import signal
import time
from pathlib import Path

import numpy as np
import pytest

from support.checkpoint import Section, read_checkpoint, set_sections, set_setting, with_checksum
from support.command import failure, info, render, render_exr, run
from support.images import read_exr, read_pfm
from support.mufflon import lambert, sphere
from support.processes import finish, started, wait_until
from support.room import coincident_sheets, room, write_room

# The glowing box, whose radiance is 2: -r 12x6 -i bdpt -s 64 --batches 2.
# Files of version 1 must stay readable.
FIXTURE = Path(__file__).parent / "data/version-1.checkpoint"
CHECKPOINT = Path("a.ckpt")


@pytest.fixture
def scene(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return write_room(tmp_path)


def save_range(scene, first, end, *flags):
    run("render", scene, "--sample-range", f"{first}:{end}", "--checkpoint", f"{first}.ckpt", *flags)
    return f"{first}.ckpt"


def saved_at():
    return CHECKPOINT.stat().st_mtime_ns if CHECKPOINT.exists() else None


def test_version_1_is_read_as_the_manual_describes_it(tmp_path):
    run("merge", FIXTURE, "-o", tmp_path / "a.pfm")
    image, expected = read_pfm(tmp_path / "a.pfm"), read_checkpoint(FIXTURE)
    assert image == pytest.approx(expected.image, rel=1e-7)
    assert image.mean() == pytest.approx(2, abs=5 * image.std() / np.sqrt(72))
    report = info(FIXTURE)
    assert report["settings"] == expected.settings and report["samples"] == expected.counts.sum() == 72 * 64


@pytest.mark.parametrize(
    "flags", ["-i path", "-i bdpt --aov variance,depth,strategies --alpha", "--adaptive"]
)
def test_resuming_to_more_samples_gives_the_unbroken_bits(scene, flags):
    resumable = *flags.split(), "--checkpoint", CHECKPOINT, "--resume"
    first, stats = render_exr(scene, *resumable, "-s", 32 if "adaptive" in flags else 21)
    assert "does not exist yet" in stats["stderr"]
    assert read_checkpoint(CHECKPOINT).image == pytest.approx(first.layer(), rel=1e-6)
    resumed, resumed_stats = render_exr(scene, *resumable, "-s", 70, "-j", 3)
    unbroken, unbroken_stats = render_exr(scene, *flags.split(), "-s", 70)
    np.testing.assert_equal(resumed.channels, unbroken.channels)
    assert (
        resumed_stats["rays"] == unbroken_stats["rays"]
        and resumed_stats["resumed_samples"] == stats["samples"]
    )


def test_ties_between_faces_fall_the_same_way_however_the_work_is_shared(scene):
    coincident_sheets().write(scene)
    expected = render(scene, "-j", 1).image
    for threads in (2, 7):
        assert np.array_equal(render(scene, "-j", threads).image, expected)
    resumable = "--checkpoint", CHECKPOINT, "--resume"
    for flags in (["-s", 2], ["--time-limit", 0.002, "-s", 32], ["-s", 48]):
        render(scene, *resumable, *flags)
    assert np.array_equal(render(scene, *resumable).image, expected)
    run("merge", save_range(scene, 0, 48), save_range(scene, 48, 64), "-o", "a.pfm")
    assert np.array_equal(read_pfm("a.pfm"), expected)


def test_twenty_kills_change_no_bit(scene):
    coincident_sheets().write(scene)
    flags = "-i", "bdpt", "--aov", "variance", "-j", 2
    resumable = *flags, "--checkpoint", CHECKPOINT, "--resume"
    moments = random.Random(1)
    for _ in range(20):
        before = saved_at()
        with started("render", scene, *resumable, "-s", 2**30, "--checkpoint-interval", 0.05) as process:
            if moments.random() < 0.7:
                wait_until(lambda before=before: saved_at() != before, process)
            time.sleep(moments.uniform(0, 0.06))
            assert process.poll() is None
    spp = int(read_checkpoint(CHECKPOINT).counts.max()) + 5
    np.testing.assert_equal(
        render_exr(scene, *resumable, "-s", spp)[0].channels, render_exr(scene, *flags, "-s", spp)[0].channels
    )


@pytest.mark.parametrize("rule", ["--adaptive --target-error 0.02", "--target-error 0.02"])
def test_interruptions_do_not_change_when_a_render_stops(scene, rule):
    for _ in range(3):
        render(scene, *rule.split(), "--checkpoint", CHECKPOINT, "--resume", "--time-limit", 0.003)
    resumed = render(scene, *rule.split(), "--checkpoint", CHECKPOINT, "--resume")
    assert 0 < resumed.stats["resumed_samples"] < resumed.stats["samples"]
    assert np.array_equal(resumed.image, render(scene, *rule.split()).image)


def test_intervals_and_signals_write_the_checkpoint_and_the_picture(scene):
    flags = (
        "-s",
        2**30,
        "-o",
        "a.pfm",
        "--checkpoint",
        CHECKPOINT,
        "--checkpoint-interval",
        0.05,
        "-i",
        "light",
    )
    with started("render", scene, *flags) as process:
        wait_until(Path("a.pfm").exists, process)
        early = info(CHECKPOINT)["samples"]
        wait_until(lambda: info(CHECKPOINT)["samples"] > max(early, 240), process)
        process.terminate()
        assert finish(process)[0] == 128 + signal.SIGTERM
    assert read_checkpoint(CHECKPOINT).image == pytest.approx(read_pfm("a.pfm"), rel=1e-6)


def test_a_full_disk_leaves_the_previous_checkpoint_whole(scene, tmp_path):
    flags = "render", scene, "--checkpoint", CHECKPOINT, "--resume", "-o", "a.pfm"
    run(*flags, "-s", 2)
    before, files = CHECKPOINT.read_bytes(), set(tmp_path.iterdir())
    room_left = len(before) * 3 // 4
    line = failure(
        *flags, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (room_left, room_left))
    )
    assert "a.ckpt" in line and CHECKPOINT.read_bytes() == before and set(tmp_path.iterdir()) == files
    assert np.array_equal(read_pfm("a.pfm"), render(scene).image)  # What fits is still written.


def test_forgetting_resume_loses_nothing(scene):
    run("render", scene, "--checkpoint", CHECKPOINT, "-s", 3)
    before = CHECKPOINT.read_bytes()
    assert "a.ckpt.old" in run("render", scene, "--checkpoint", CHECKPOINT, "-s", 1).stderr
    assert Path("a.ckpt.old").read_bytes() == before and info(CHECKPOINT)["samples_per_pixel"] == 1


def test_another_scene_or_setting_is_refused_by_name(scene):
    resumable = "--checkpoint", CHECKPOINT, "--resume", "-s", 2
    run("render", scene, *resumable)
    before = CHECKPOINT.read_bytes()
    for flags, expected in {
        "--seed 5 -i bdpt": "its integrator is path, not bdpt; its seed is 0, not 5",
        "-r 10x6": "resolution is 20x12, not 10x6",
        "--crop 1,1,4,4": "crop",
        "--filter gaussian": "filter",
        "--max-depth 2": "max_depth is unlimited, not 2",
        "--clamp 3": "clamp",
        "--alpha": "alpha",
        "--aov variance": "batches is 1, not 16",
        "--aov normal": "aovs",
        "--sample-range 1:2": "starts at 0, not 1",
    }.items():
        assert expected in failure("render", scene, *resumable, *flags.split())
    for expected, change in {
        "material": lambda other: other.material("paint", lambert((0.5, 0.4, 0.3001))),
        "geometry": lambda other: other.add(sphere("paint", (0, 0, 0), 0.01)),
        "camera": lambda other: other.cameras["camera"].update(fov=81),
        "light": lambda other: other.light("sky", {"type": "envmap", "scale": 1.0}),
    }.items():
        other = room()
        change(other)
        assert failure("render", other.write(scene), *resumable).endswith(
            f": the scene's {expected} data differ"
        )
    assert CHECKPOINT.read_bytes() == before


def test_damage_is_refused(scene):
    good = FIXTURE.read_bytes()
    for data, expected in [
        (good[:-1], "checksum"),
        (good[:14], "checksum"),
        (good[:900] + bytes([good[900] ^ 1]) + good[901:], "checksum"),
        (good[:8] + b"\3" + good[9:], "version 3"),
        (b"P6 1 1", "not an Argali checkpoint"),
        (with_checksum(good[:-40]), "does not end"),
        (with_checksum(good[:-4] + b"\1"), "after the last sum"),
        (with_checksum(good[:12] + b"\xff\x7f\xff\x7f" + good[14:-4]), "do not fit"),
        (with_checksum(good[:14] + b"\0" + good[15:-4]), "batch count"),
        (with_checksum(good[:8] + b"\2\0\0\0\1a\0\xff\x7f\0" + good[12:100]), 'section "a" does not fit'),
        (with_checksum(good[:8] + b"\2\0\0\0\2" + b"a\0\0\0" * 2 + good[12:-4]), 'two sections "a"'),
        (with_checksum(good[:8] + b"\2\0\0\0\1" + b"a" * 64 + good[12:-4]), "more than 63 bytes"),
    ]:
        CHECKPOINT.write_bytes(data)
        assert expected in failure("merge", CHECKPOINT, "-o", "a.pfm")


@pytest.mark.parametrize("integrator", ["path", "bdpt"])
def test_merged_ranges_equal_the_single_run(scene, integrator):
    flags = "-i", integrator, "-s", 40, "--aov", "variance,albedo,samples"
    parts = [save_range(scene, first, end, *flags) for first, end in ((19, 40), (0, 7), (7, 19))]
    assert not Path("room.png").exists()
    run("merge", *parts[:2], "--checkpoint", "two.ckpt")
    assert "gap" not in run("merge", "two.ckpt", parts[2], "-o", "a.exr", "--checkpoint", CHECKPOINT).stderr
    np.testing.assert_equal(read_exr("a.exr").channels, render_exr(scene, *flags)[0].channels)
    further = render(scene, *flags, "-s", 50, "--checkpoint", CHECKPOINT, "--resume").image
    assert np.array_equal(further, render(scene, *flags, "-s", 50).image)


def test_merge_refuses_overlaps_and_mismatches_and_reports_gaps(scene):
    first, second = save_range(scene, 2, 8), save_range(scene, 10, 12)
    lines = run("merge", second, first, "-o", "a.pfm", "--checkpoint", CHECKPOINT, "-q").stderr.splitlines()
    assert lines == [f"argali: gap: samples {gap} are missing" for gap in ("0:2", "8:10", "12:64")]
    means = [read_checkpoint(Path(each)).image for each in (first, second)]
    assert read_pfm("a.pfm") == pytest.approx((6 * means[0] + 2 * means[1]) / 8, rel=1e-6)
    assert "gaps" in failure(
        "render", scene, "--checkpoint", CHECKPOINT, "--resume", "--sample-range", "2:64"
    )
    assert "overlaps 2.ckpt: both hold samples 6:8" in failure(
        "merge", first, save_range(scene, 6, 9), "-o", "b.pfm"
    )
    assert "overlaps" in failure("merge", first, first, "-o", "b.pfm")
    assert "seed is 1, not 0" in failure(
        "merge", first, save_range(scene, 20, 21, "--seed", 1), "-o", "b.pfm"
    )
    assert "would overwrite" in failure("merge", first, second, "--checkpoint", first)
    assert not Path("b.pfm").exists()


def test_an_unknown_section_is_skipped_unless_it_is_needed(scene):
    resumable = scene, "--checkpoint", CHECKPOINT, "--resume"
    run("render", *resumable, "-s", 4)
    assert (info(CHECKPOINT)["version"], info(CHECKPOINT)["sections"]) == ("1", [])
    set_sections(CHECKPOINT, [Section("later", False, bytes(range(200)))])
    report = info(CHECKPOINT)
    assert (report["version"], report["sections"]) == (
        "2",
        [{"name": "later", "bytes": 200, "needed": False}],
    )
    assert "later" in run("info", CHECKPOINT).stdout
    assert np.array_equal(render(*resumable, "-s", 8).image, render(scene, "-s", 8).image)
    assert info(CHECKPOINT)["version"] == "1"
    set_sections(CHECKPOINT, [Section("later", True, b"")])
    for command in ("render", *resumable), ("merge", CHECKPOINT, "-o", "a.pfm"), ("info", CHECKPOINT):
        assert 'needs its section "later"' in failure(*command)


def test_a_cached_state_outlives_resuming_and_merging(scene):
    parts = [Path(save_range(scene, first, first + 2)) for first in (0, 2, 4)]
    caches = [[Section("shared_state", False, bytes([seed]) * 40000)] for seed in (1, 2)]
    for part, cache in zip(parts[1:], caches):
        set_sections(part, cache)
    run("merge", *parts, "--checkpoint", CHECKPOINT)
    assert read_checkpoint(CHECKPOINT).sections == caches[0]
    run("render", scene, "--checkpoint", CHECKPOINT, "--resume", "-s", 8)
    assert read_checkpoint(CHECKPOINT).sections == caches[0]


def test_another_revision_of_the_estimator_is_mixed_in_with_a_note(scene):
    first, second, third = (Path(save_range(scene, first, first + 2)) for first in (0, 2, 4))
    ours = read_checkpoint(first).settings.get("estimator", "1")
    set_setting(first, "estimator", "100")
    set_setting(second, "estimator", "100")
    set_sections(first, [Section("shared_state", False, b"of revision 100")])
    assert "estimator" not in run("merge", first, second, "-o", "a.exr").stderr
    assert read_exr("a.exr").attributes["argali.estimator"] == "100"

    note = f"mixes two revisions of the estimator, {ours} and 100"
    for parts in (first, second, third), (third, second, first):
        assert run("merge", *parts, "-o", "a.exr", "--checkpoint", CHECKPOINT, "-q").stderr.count(note) == 1
        assert read_exr("a.exr").attributes["argali.estimator"] == f"{ours},100"
        assert read_checkpoint(CHECKPOINT).sections == []
    for spp in (4, 8):  # The second time, the mixture is already in the file.
        exr, stats = render_exr(scene, "--checkpoint", first, "--resume", "-s", spp)
        assert note in stats["stderr"] and exr.attributes["argali.estimator"] == f"{ours},100"
        assert np.array_equal(exr.layer(), render(scene, "-s", spp).image)
        assert read_checkpoint(first).sections == []


def test_a_malformed_or_unknown_setting_is_refused(scene):
    part = Path(save_range(scene, 0, 2))
    for text in ("0", "2,", "new", ",".join(map(str, range(1, 22)))):
        set_setting(part, "estimator", text)
        assert "must list revisions" in failure("merge", part, "-o", "a.pfm")
    set_setting(part, "later", "on")
    assert failure("render", scene, "--checkpoint", part, "--resume").endswith("its later is on, not unset")
