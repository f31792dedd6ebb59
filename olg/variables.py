"""The catalogue of results. It drives the attributes in HDF5, the labels of tables and figures, and the manual."""

from typing import NamedTuple

from olg.parameters import QUANTITIES

SHARE, RATE = "share of GDP", "fraction"
LEVEL = "goods over the base year's population"
GOODS, PRICE, INDEX, PERSONS = "goods a person", "consumption goods", "1 in the base year", "persons"


class Variable(NamedTuple):
    label: str
    unit: str

    @property
    def is_fraction(self) -> bool:
        """Whether tables and figures show it in per cent."""
        return self.unit in (SHARE, RATE)


AGGREGATES = {
    "output": Variable("Real output", LEVEL),
    "output_growth": Variable("Growth of real output", RATE),
    "output_per_head": Variable("Real output a head", GOODS),
    "output_over_productivity": Variable("Real output in efficiency units", LEVEL),
    "gdp": Variable("GDP, in consumption goods", LEVEL),
    "investment_to_gdp": Variable("Investment", SHARE),
    "debt_to_gdp": Variable("Public debt", SHARE),
    "foreign_assets_to_gdp": Variable("Net foreign assets", SHARE),
    "deficit_to_gdp": Variable("Public deficit", SHARE),
    "primary_surplus_to_gdp": Variable("Primary surplus", SHARE),
    "current_account_to_gdp": Variable("Current account", SHARE),
    "net_exports_to_gdp": Variable("Net exports", SHARE),
    "exports_to_gdp": Variable("Exports", SHARE),
    "consumption_to_gdp": Variable("Private consumption", SHARE),
    "government_consumption_to_gdp": Variable("Public consumption", SHARE),
    "transfers_to_gdp": Variable("Transfers", SHARE),
    "pensions_to_gdp": Variable("Pensions", SHARE),
    "taxes_to_gdp": Variable("Taxes and contributions", SHARE),
    "capital_taxes_to_gdp": Variable("Taxes on interest and rents", SHARE),
    "capital_to_gdp": Variable("Capital", SHARE),
    "labour_tax": Variable("Labour tax", RATE),
    "consumption_tax": Variable("Consumption tax", RATE),
    "pension_factor": Variable("Pensions paid over pensions earned", "factor"),
    "fiscal_adjustment": Variable("The closure's instrument less its planned path", RATE),
    "interest_rate": Variable("Interest rate", RATE),
    "population": Variable("Population", PERSONS),
    "adults": Variable("Adults", PERSONS),
    "net_migration": Variable("Net migration", "persons a year"),
    "dependency_ratio": Variable("People aged 65 or more over younger adults", RATE),
    "pensioners_per_worker": Variable("Pensioners over people of working age", RATE),
    "productivity": Variable("Labour-augmenting productivity", INDEX),
    "hours": Variable("Hours worked", "time over the base year's population"),
    "mean_hours": Variable("Mean hours of people of working age", RATE),
    "labour": Variable("Labour aggregate", "effective time over the base year's population"),
    "wage_rate": Variable("Cost of a unit of the labour aggregate", PRICE),
    "mean_wage": Variable("Mean gross wage for a unit of time", PRICE),
    "rental_rate": Variable("Rental rate of capital", PRICE),
    "terms_of_trade": Variable("Terms of trade", "home over foreign price"),
    "home_price": Variable("Price of the home good", PRICE),
    "investment_price": Variable("Price of investment", PRICE),
    "capital_value": Variable("Value of installed capital (q)", PRICE),
    "dividend_value": Variable("Value to the firm of a unit of dividends", PRICE),
    "capital": Variable("Capital as the year opens", LEVEL),
    "capital_loss": Variable("Capital lost as the year opens", RATE),
    "investment": Variable("Investment, before its adjustment cost", LEVEL),
    "consumption": Variable("Private consumption", LEVEL),
    "government_consumption": Variable("Public consumption", LEVEL),
    "exports": Variable("Exports, in home goods", LEVEL),
    "transfers": Variable("Transfers", LEVEL),
    "pensions": Variable("Pensions", LEVEL),
    "dividends": Variable("Profits paid to households", LEVEL),
    "dividend_cost": Variable("Cost of adjusting dividends", LEVEL),
    "bequests": Variable("Bequests", LEVEL),
    "debt_relief": Variable("Household debt taken over by the government", LEVEL),
    "assets": Variable("Households' assets, with bequests, as the year opens", LEVEL),
    "emigrants_assets": Variable("Assets that emigrants take abroad as the year opens", LEVEL),
    "debt": Variable("Public debt as the year opens", LEVEL),
    "foreign_assets": Variable("Net foreign assets as the year opens", LEVEL),
    "walras_residual": Variable("Error in the balance of payments, which is never imposed", SHARE),
}

# By year and adult age, and in `Result.households` by age of entry too. Wages differ by age alone.
PROFILES = {
    "population": Variable("Population", PERSONS),
    "consumption": Variable("Consumption", GOODS),
    "hours": Variable("Hours worked", RATE),
    "assets": Variable("Assets as the year opens, before bequests", GOODS),
    "pension": Variable("Pension", GOODS),
    "wage": Variable("Gross wage for a unit of time", PRICE),
    "working": Variable("Part of the year before retirement", RATE),
}

OTHER_INPUTS = {
    "government_consumption_per_head": Variable("Public consumption fixed a head", GOODS),
    "transfers_per_head": Variable("Transfers fixed a head", GOODS),
    "fertility": Variable("Fertility", "births a person a year"),
    "mortality": Variable("Mortality: minus the log of the chance of surviving the year", "rate a year"),
    "migration": Variable("Net migration", "persons a year"),
    "efficiency": Variable("Efficiency of an hour's work", "index"),
}
INPUTS = {name: Variable(it.description, it.unit) for name, it in QUANTITIES.items()} | OTHER_INPUTS
