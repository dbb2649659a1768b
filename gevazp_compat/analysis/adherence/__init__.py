"""Whether generated flows keep the statistics of the history, and of the model."""
