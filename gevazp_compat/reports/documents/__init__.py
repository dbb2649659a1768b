"""Results as plain data: what ``--json`` prints, and what the pages draw."""
