"""What takes too long for every run: the memory of photons and guide, and the advice on a long render."""

from support.command import ROOT, render_to
from support.room import glowing_box


def test_photons_and_guide_fit_in_a_gigabyte_at_full_hd(tmp_path):
    """Paths are long in a white room. The film of bdpt is the baseline."""
    scene, picture = glowing_box((1920, 1080), albedo=0.7).write(tmp_path / "a.json"), tmp_path / "a.pfm"
    plain = render_to(picture, scene, "-i", "bdpt", "-s", 1, "--max-depth", 1)["peak_memory_bytes"]
    # So large a radius makes every vertex worth storing, and the crop keeps the test short.
    flags = "-i", "vcm", "--guiding", "-s", 2, "--merge-radius", 0.02, "--crop", "0,0,256,256"
    assert render_to(picture, scene, *flags)["peak_memory_bytes"] < 1e9 - plain


def test_a_long_render_hears_of_auto_only_where_that_would_help(tmp_path):
    def advice(name):
        stats = render_to(tmp_path / "a.pfm", ROOT / "scenes" / name, "-r", "320x180", "--time-limit", 8)
        return [line for line in stats["stderr"].splitlines() if "-i auto" in line]

    assert len(advice("caustic.json")) == 1
    assert advice("finishes.json") == []
