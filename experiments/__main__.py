"""`python -m experiments` is the `olg` command."""

from experiments.cli.main import main

if __name__ == "__main__":
    raise SystemExit(main())
