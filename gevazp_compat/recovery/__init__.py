"""The other way: from an official output back to its forecast, its rules and its noise."""
