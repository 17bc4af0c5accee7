"""GeoDjango on the SQLite of the standard library, which has no SpatiaLite."""
