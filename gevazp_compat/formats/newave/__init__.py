"""NEWAVE's files."""
