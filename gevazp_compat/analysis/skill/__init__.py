"""How well a model would have forecast the flows that came."""
