from bbcav2.cli import main

main(prog_name="bbcav2")
