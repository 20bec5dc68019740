"""Ships, their equipment, and where they have been."""

from fueleu import moved_names

moved_names.install()
