"""Formats of our own, and the tables that stand for the legacy files."""
