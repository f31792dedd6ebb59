"""MEDEA's entry in the registry of models."""

from business_cycle.medea.model import VARIANTS
from business_cycle.medea.replication import replicate
from business_cycle.registry import Family

FAMILY = Family(
    "Burriel, Fernández-Villaverde and Rubio-Ramírez (2010): open economy with growth and sticky prices and wages",
    VARIANTS,
    replicate,
)
