"""Households: one interface, and a folder for each kind behind it."""

from olg.households.life_cycle.households import LifeCycleHouseholds

DEFAULT_KIND = LifeCycleHouseholds
