"""Quarterly models of Spain and their solvers.

    import business_cycle as bc

    model = bc.load_model("rems")  # or "matching" or "medea"
    result = bc.run_scenario(bc.Scenario(model))  # moments and impulse responses
    result.responses.loc["eg", "gdp"], result.warnings

    tax_cut = bc.News(shift={"tl": {1: -0.01}})
    bc.run_scenario(bc.Scenario(model, [tax_cut])).deviations  # the nonlinear path

`read_scenario` reads a TOML file, and `save_result` stores a result. `solve`, `moments` and `perfect_foresight` are the
steps of a run, and `Model` defines a model of your own.
"""

import lazy_loader

# Names load on first use, so that `olg --help` imports nothing heavy. They are listed in __init__.pyi.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
