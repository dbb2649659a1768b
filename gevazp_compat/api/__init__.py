"""A module for each thing that a user asks for, joining the other rooms."""
