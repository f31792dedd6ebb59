"""Fonseca and Muñoz (2002), "Can the matching model account for Spanish unemployment?"."""

from business_cycle.matching.model import BASELINE, CES
from business_cycle.matching.replication import replicate
from business_cycle.registry import Family

FAMILY = Family(
    "Fonseca and Muñoz (2002): real business cycle with job matching and bargained wages",
    {model.variant: model for model in (BASELINE, CES)},
    replicate,
)
