"""`python -m cli` runs the commands from a checkout."""

from cli.main import main

main()
