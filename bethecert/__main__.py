"""`python -m bethecert`."""

from bethecert.cli.main import main

if __name__ == "__main__":
    main()
