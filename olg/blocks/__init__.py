"""The equations of firms, trade, the government and the markets. Brackets cite Gavilán et al. (2011)."""
