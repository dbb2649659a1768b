"""The stochastic model on bare arrays: it knows nothing of plants or files."""
