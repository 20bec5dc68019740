from fueleu.cli import main

main()
