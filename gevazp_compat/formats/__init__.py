"""Bytes and text to records and back: a module for each file, and no hydrology."""
