"""A database backend that keeps geometries as EWKB blobs and has shapely answer the one lookup in use, `intersects`."""

import sqlite3
from collections.abc import Callable
from typing import Any

import shapely
from django.contrib.gis.db.backends.base.features import BaseSpatialFeatures
from django.contrib.gis.db.backends.base.operations import BaseSpatialOperations
from django.contrib.gis.db.backends.utils import SpatialOperator
from django.contrib.gis.geos import GEOSGeometry
from django.db.backends.sqlite3 import base, features, operations


class Ewkb(bytes):
    """A geometry as a query parameter."""

    def __new__(cls, geometry: GEOSGeometry) -> "Ewkb":
        return super().__new__(cls, geometry.ewkb)


def _intersects(first: bytes | None, second: bytes | None) -> bool | None:
    return None if first is None or second is None else bool(shapely.intersects(*shapely.from_wkb([first, second])))


class SpatialFeatures(BaseSpatialFeatures, features.DatabaseFeatures):
    has_spatialrefsys_table = False


class SpatialOperations(BaseSpatialOperations, operations.DatabaseOperations):
    Adapter = Ewkb
    gis_operators = {"intersects": SpatialOperator(func="ST_Intersects")}

    def geo_db_type(self, field: Any) -> str:
        return "blob"

    def get_geom_placeholder(self, field: Any, value: Any, compiler: Any) -> str:
        return "%s"

    def get_geometry_converter(self, expression: Any) -> Callable[..., GEOSGeometry | None]:
        return lambda blob, *_: blob and GEOSGeometry(memoryview(blob))


class DatabaseWrapper(base.DatabaseWrapper):
    features_class = SpatialFeatures
    ops_class = SpatialOperations

    def get_new_connection(self, conn_params: dict[str, Any]) -> sqlite3.Connection:
        connection = super().get_new_connection(conn_params)
        connection.create_function("ST_Intersects", 2, _intersects, deterministic=True)
        return connection
