"""The household of Gavilán et al. (2011), solved exactly and with no grid. docs/households.md derives it."""
