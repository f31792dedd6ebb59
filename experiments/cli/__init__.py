"""The `olg` command."""
