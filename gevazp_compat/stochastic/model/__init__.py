"""The model of the flows: autoregression, orders, the lognormal and spatial correlation."""
