from fleetplan.cli import main

main(prog_name="fleetplan")
