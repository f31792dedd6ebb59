"""The page of `olg explore`: sliders that solve the model, and the local server behind them."""
