"""Plumbing that the OLG and the quarterly models share: errors, files, compilation, pages. Knows no model."""
