"""A forecast's name, dates and weeks, whether it belongs to a study, and chains of forecasts."""
