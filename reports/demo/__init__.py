"""An invented company with four invented ships, for `fueleu serve --demo`."""
