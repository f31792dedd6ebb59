"""`python -m experiments` is the `olg` command."""

from experiments.cli.main import console

if __name__ == "__main__":
    raise SystemExit(console())
