"""Whether the level of a river's flows has changed."""
