"""Every public function documents its parameters, result and errors, and its example runs."""

import doctest
import inspect
import re
import shutil

import docstring_parser
import matplotlib.pyplot as plt
import pytest
import xarray as xr

import windsim
from tests.docs_pages import ROOT
from windsim import design, plots

PUBLIC = [getattr(module, name) for module in (windsim, design, plots) for name in module.__all__]
FUNCTIONS = [*filter(inspect.isfunction, PUBLIC), design.Laminate.stacked, design.Laminate.from_shares]
each_function = pytest.mark.parametrize("function", FUNCTIONS, ids=lambda function: function.__name__)


@each_function
def test_it_is_described_in_numpy_style(function):
    doc = docstring_parser.parse(inspect.getdoc(function), docstring_parser.DocstringStyle.NUMPYDOC)
    described = [name for each in doc.params for name in each.arg_name.split(", ")]
    assert described == list(inspect.signature(function).parameters)
    assert doc.returns
    assert doc.raises
    assert any(f".{function.__name__}(" in each.snippet for each in doc.examples)


def test_the_examples_run(tmp_path, monkeypatch):
    """A line that several plots' examples start with is run once."""
    monkeypatch.chdir(shutil.copytree(ROOT / "cases", tmp_path / "cases"))
    plt.close("all")
    after = {"": {"windsim": windsim, "design": design, "plots": plots, "plt": plt}}
    for function in FUNCTIONS:
        code = ""
        for example in doctest.DocTestParser().get_examples(function.__doc__):
            names, code = dict(after[code]), code + example.source
            if code not in after:
                exec(example.source, names)
                after[code] = names
        if function.__name__.startswith("plot_"):
            assert plt.gca().has_data(), function.__name__
            plt.close()


@pytest.mark.parametrize("name", sorted(set(plots.__all__) - {"plot_wind_coherence", "plot_wind_spectrum"}))
def test_a_plot_of_what_is_not_there_raises_as_described(name):
    function = getattr(plots, name)
    _, source, *picks = inspect.signature(function).parameters.values()
    example = {"int": 1, "str": "z"}
    given = [example[each.annotation] for each in picks if each.default is each.empty]
    empty = xr.Dataset() if re.search("Dataset", source.annotation) else {}
    with pytest.raises((LookupError, ValueError) if "ValueError" in function.__doc__ else LookupError):
        function(plt.Figure().add_subplot(), empty, *given)
