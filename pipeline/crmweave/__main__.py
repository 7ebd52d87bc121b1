from crmweave.cli import main

main(prog_name="crmweave")
