from fueleu import moved_names

moved_names.install()
