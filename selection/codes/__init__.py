"""Target spectra and the rules that a set must keep."""
