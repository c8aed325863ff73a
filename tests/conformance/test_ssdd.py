"""The sample tables, against the values that libbsdf gives for them."""

import numpy as np

from support.command import render, run

TOLERANCE = 1e-4  # That of the samples' README.


def colors(lines):
    return np.loadtxt(lines, delimiter=",", skiprows=1, usecols=(7, 8, 9))


def sample_tables(corpus):
    tables = sorted((corpus / "ssdd").glob("*.ssdd"))
    assert tables
    return tables


def test_tables_match_libbsdf(corpus):
    errors = {}
    for table in sample_tables(corpus):
        rows = table.with_suffix(".expected.csv")
        expected = colors(rows.read_text(encoding="utf-8").splitlines())
        ours = colors(run("bsdf", table, "--eval", rows).stdout.splitlines())
        difference = np.abs(ours - np.maximum(expected, 0)).max(axis=1)
        errors[table.name] = np.max(difference / (np.abs(expected).max(axis=1) + 0.001))
    assert max(errors.values()) < TOLERANCE, errors


def test_every_table_has_a_preview(corpus):
    for table in sample_tables(corpus):
        image, _ = render(table, "--resolution", "32x32", "--spp", 4)
        assert image[12:20, 12:20].mean() > 0, table
