"""Hazard in, zones with their sets out. `__all__` is the Python API."""

from zonation.hazard.allegato_b import read_grid
from zonation.hazard.grid import Grid
from zonation.hazard.islands import island_hazard
from zonation.pipeline import zonate
from zonation.scenarios import read_node_scenarios
from zonation.serving import Server
from zonation.settings import Settings
from zonation.territory import Territory
from zonation.zones import Zonation, Zone

__all__ = [
    "Grid",
    "Server",
    "Settings",
    "Territory",
    "Zonation",
    "Zone",
    "island_hazard",
    "read_grid",
    "read_node_scenarios",
    "zonate",
]
