"""Plumbing that the OLG and the quarterly models share: errors, files, compilation, pages. Knows no model."""

__version__ = "0.2.0"
