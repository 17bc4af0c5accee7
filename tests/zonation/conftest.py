import pytest
import shapely

from zonation.hazard.demonstration import demonstration_grid


@pytest.fixture(scope="session")
def grid():
    """A strip from the Tyrrhenian across the Apennines."""
    return demonstration_grid(shapely.box(11.5, 42.0, 14.0, 42.8))
