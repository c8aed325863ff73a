"""The integrators agree for every light, material and camera, and stop agreeing when a factor is lost."""

import subprocess

import pytest

from support import command
from support.agreement import MOST_SIGMAS, Case, all_cases, largest_z

# The header, the text that it loses, what takes its place, and a case that must notice.
MUTATIONS = {
    "shading normal's adjoint": (
        "bsdf/core/adjoint.h",
        "given->local.z * next->true_cosine / given->true_cosine",
        "vabs(next->local.z)",
        Case("directional", "lambert"),
    ),
    "refraction's adjoint": (
        "bsdf/core/adjoint.h",
        "1.0f / vsquare(query->eta)",
        "one",
        Case("quad", "frosted"),
    ),
    "MIS term": (
        "integrators/walks/mis.h",
        "vkeep(eval->hittable, lobe_pdf_w), eval->emission_pdf * partial_mis)",
        "vkeep(eval->hittable, lobe_pdf_w), 0.0f * partial_mis)",
        Case("quad", "lambert"),
    ),
    "merge weight": (
        "integrators/walks/mis.h",
        "ag_partial_mis(photon, one, pdf_w, vmask_of(true))",
        "0.0f * one",
        Case("quad", "lambert"),
    ),
    "guiding pdf": (
        "integrators/guiding/distribution.h",
        "(1.0f - distribution->share) * bsdf_pdf_w",
        "bsdf_pdf_w",
        Case("quad", "glass"),
    ),
}


@pytest.mark.parametrize("case", all_cases(), ids=str)
def test_the_integrators_agree(tmp_path, case):
    z = largest_z(case, tmp_path)
    assert max(z.values()) < MOST_SIGMAS, z


@pytest.mark.parametrize("name", MUTATIONS)
def test_the_matrix_notices_a_missing_factor(tmp_path, monkeypatch, name):
    header, right, wrong, case = MUTATIONS[name]
    source = (command.ROOT / "src" / header).read_text()
    assert source.count(right) == 1
    (tmp_path / header).parent.mkdir(parents=True)
    (tmp_path / header).write_text(source.replace(right, wrong))
    settings = [f"BUILD={command.ARGALI.parent}", f"MUTANT={tmp_path}", f"MUTATED={header}"]
    subprocess.run(["make", "-s", "mutant", *settings], cwd=command.ROOT, check=True)

    assert max(largest_z(case, tmp_path, "--lanes", 4).values()) < MOST_SIGMAS
    monkeypatch.setattr(command, "ARGALI", tmp_path / "argali")
    z = largest_z(case, tmp_path, "--lanes", 4)
    assert max(z.values()) > MOST_SIGMAS, z
