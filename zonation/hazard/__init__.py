"""The code's hazard: the national grid, the islands' table, and interpolation to a site."""
