"""All that a report or an export shows for which the model must be solved. A finished estimate stores it."""

import pandas as pd

from business_cycle.estimation.history import decompose, smoothed_shocks
from business_cycle.estimation.outlook import forecast, responses
from business_cycle.estimation.printing import paper_tables
from business_cycle.estimation.result import Estimate

Tables = dict[str, pd.DataFrame]

RESPONSE_DRAWS = 200


def _series_tables(estimate: Estimate) -> Tables:
    return {"shocks": smoothed_shocks(estimate), "decomposition": decompose(estimate), "forecast": forecast(estimate)}


def _response_tables(estimate: Estimate) -> Tables:
    return {shock: responses(estimate, shock, draws=RESPONSE_DRAWS) for shock in estimate.specification.model.shocks}


FINDINGS = {"series": _series_tables, "responses": _response_tables, "paper": paper_tables}
