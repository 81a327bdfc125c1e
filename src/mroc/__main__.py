from mroc.cli import main

main(prog_name="mroc")
