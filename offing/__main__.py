"""The `offing` command, which `python -m offing` runs too."""

import sys

from offing._shadows import refuse_shadows


def main() -> None:
    try:
        refuse_shadows("cli")
    except ImportError as error:
        sys.exit(f"Error: {error}")
    from cli.main import main as run_command

    run_command()


if __name__ == "__main__":
    main()
