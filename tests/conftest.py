import os
from pathlib import Path

import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=60)
settings.load_profile("seeded")


@pytest.fixture
def reference_data():
    folder = os.environ.get("WINDSIM_REFERENCE_DATA")
    if not folder:
        pytest.skip("WINDSIM_REFERENCE_DATA does not name a folder of public reference data")
    return Path(folder)
