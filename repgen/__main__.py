from repgen.cli import main

main(prog_name="repgen")
