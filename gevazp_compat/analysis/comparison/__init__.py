"""Whether two outputs are the same: to the byte, within a tolerance, or in distribution."""
