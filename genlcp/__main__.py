from genlcp.cli import main

main(prog_name="genlcp")
