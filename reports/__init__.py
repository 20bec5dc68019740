"""Results, and what is done with them."""

from fueleu import moved_names

moved_names.install()
