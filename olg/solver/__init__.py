"""Finds the prices that clear every market. It knows households by their interface alone."""
