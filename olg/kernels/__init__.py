"""Compiled loops. Everything here takes and fills plain arrays."""
