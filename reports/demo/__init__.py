"""An invented company whose invented ships have sailed until yesterday, for `serve --demo`."""
