"""The noise: random streams, and the clustering that turns a large sample into a few leaves."""
