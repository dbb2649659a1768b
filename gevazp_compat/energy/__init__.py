"""Flows become natural inflow energy (ENA), for every kind of study; and scaling to reach it."""
