"""Tests and comparisons: numbers in, result objects out."""
