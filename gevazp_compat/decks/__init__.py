"""A module for each kind of deck, which becomes a study. Nothing here draws a number."""
