"""The law as pure functions over dated, cited parameters. Nothing here imports Django."""
