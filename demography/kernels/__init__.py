"""Compiled loops. They have a folder of their own because an edit to any file here recompiles them all."""
