"""Boscá, Díaz, Doménech, Ferri, Pérez and Puch (2007): REMS, a rational expectations model of the Spanish economy."""

from business_cycle.registry import Family
from business_cycle.rems.readings import READINGS
from business_cycle.rems.replication import replicate

FAMILY = Family(
    "Boscá and others (2007): small economy in a monetary union, with job search, sticky prices and fiscal detail",
    READINGS,
    replicate,
)
