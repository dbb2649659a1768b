"""What makes the catalogue, the man page and the golden files, and tries other installs."""

from pathlib import Path

ROOT = Path(__file__).parents[1]
