"""Plots, tables and source listings."""

import numpy as np
import pandas as pd
import pytest

from simcore.notebook import (
    Table,
    convergence_table,
    estimate_table,
    plot_histogram,
    plot_intervals,
    plot_trace,
    show_source,
)
from simcore.output import mean_ci, proportion_ci


def test_a_thinned_trace_keeps_real_points_and_every_spike():
    values = np.random.default_rng(1).random(300_000)
    spikes = [5, 77_777, 150_000, 299_990]
    values[spikes] = [9, -9, 8, -8]
    x, y = plot_trace(values).lines[0].get_data()
    assert len(x) < 5000
    np.testing.assert_array_equal(y, values[x - 1])
    assert {0, *spikes, 299_999} <= set(x - 1)


def test_a_histogram_matches_numpys_density_when_nothing_is_left_out():
    values, edges = np.random.default_rng(1).random(500), [0, 0.1, 0.5, 1]
    heights = plot_histogram(values, bins=edges).patches[0].get_data().values
    np.testing.assert_allclose(heights, np.histogram(values, edges, density=True)[0])


def test_a_second_layer_keeps_the_labels_of_the_first():
    ax = plot_trace([1, 2], xlabel="Customer", label="A")
    plot_trace([2, 1], ax=ax, label="B")
    assert ax.get_xlabel() == "Customer"
    assert [text.get_text() for text in ax.get_legend().get_texts()] == ["A", "B"]


def test_intervals_that_touch_the_truth_cover_it():
    ax = plot_intervals([0, 1, 2], [1, 2, 3], truth=1)
    assert ax.get_legend_handles_labels()[1][:2] == ["Covers (2)", "Misses (1)"]


def test_a_table_formats_each_kind_of_value():
    frame = pd.DataFrame(
        {"a": [2**62 + 1], "b": [1 / 3], "c": [123456.7], "d": [np.nan], "e": [True]},
        index=pd.Index(["row"], name="key"),
    )
    header, row = (line.split() for line in repr(Table(frame)).splitlines())
    assert header == ["key", *"abcde"]
    assert row == ["row", "4,611,686,018,427,387,905", "0.3333", "123,457", "–", "yes"]


def test_a_format_for_no_column_is_refused():
    with pytest.raises(ValueError, match="formats names 'b'"):
        Table({"a": [1]}, formats={"b": ".2f"})


def test_an_estimate_table_shows_misses_levels_and_escaped_warnings():
    estimates = {"<b>": mean_ci([1, 1]), "p": proportion_ci(50, 100, level=0.9)}
    table = estimate_table(estimates, exact=0.5)
    lines = repr(table).splitlines()
    assert lines[1].split()[:5] == ["<b>", "1", "95%", "no", "interval"]
    assert lines[2].split()[:3] == ["p", "0.500", "90%"]
    assert lines[3].startswith("Why (<b>): All 2 values are equal")
    assert "<b>" not in table._repr_html_()


def test_a_convergence_table_needs_the_data_for_its_counts():
    with pytest.raises(ValueError, match="at most 3, not 4"):
        convergence_table([1, 2, 3], [2, 4])


class Example:
    def method(self):
        """Keep this summary.

        Drop these details.
        """
        return "```"  # and keep this comment


def test_a_listing_is_the_real_source_less_its_reference_docs(shown):
    show_source(Example.method)
    assert shown[0]["text/markdown"] == (
        '````python\ndef method(self):\n    """Keep this summary."""\n'
        '    return "```"  # and keep this comment\n````'
    )


def test_a_listing_is_a_fenced_block_of_python(shown):
    show_source(proportion_ci)
    assert shown[0]["text/markdown"].startswith("```python\ndef proportion_ci(")


def test_what_has_no_source_is_refused():
    with pytest.raises(TypeError, match="written in Python"):
        show_source(np.add)
