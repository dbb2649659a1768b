"""Layout of results, as legacy reports and as HTML pages."""
