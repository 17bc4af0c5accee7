"""Where `setup` finds hazard, records and boundaries."""
