"""The earthquakes that govern a site's hazard, and the magnitude and distance windows that follow from them."""
