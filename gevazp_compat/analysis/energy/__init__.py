"""How wet a forecast is, in inflow energy; and forecasts made to be so wet."""
