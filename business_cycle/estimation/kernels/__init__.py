"""Compiled loops of the estimator. They take plain arrays and know no model."""
