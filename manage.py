#!/usr/bin/env python
from fueleu.cli import main

if __name__ == "__main__":
    main()
