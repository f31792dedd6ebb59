"""Turns a model's equations into steady states, first-order solutions, moments and nonlinear paths."""
