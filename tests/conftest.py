import os
import shutil
from itertools import count
from pathlib import Path

import pytest
from hypothesis import settings
from threadpoolctl import threadpool_limits

import windsim
from tests import cases

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=60)
settings.load_profile("seeded")


@pytest.fixture
def reference_data():
    folder = os.environ.get("WINDSIM_REFERENCE_DATA")
    if not folder:
        pytest.skip("WINDSIM_REFERENCE_DATA does not name a folder of public reference data")
    return Path(folder)


@pytest.fixture(params=[1, 2], ids=["one thread", "two threads"])
def blas_threads(request):
    with threadpool_limits(request.param):
        yield request.param


@pytest.fixture
def make_case(tmp_path):
    """`tests.cases.make_case`, in a new folder for each call."""
    folders = (tmp_path / f"case{number}" for number in count())
    return lambda *arguments, **keys: cases.make_case(next(folders), *arguments, **keys)


@pytest.fixture
def simulate(make_case):
    return lambda *arguments, **keys: windsim.run(make_case(*arguments, **keys))


@pytest.fixture
def span_folder(tmp_path):
    """A copy of the shipped simple span, to edit."""
    return shutil.copytree(cases.SHIPPED / "simple_span", tmp_path / "span")
