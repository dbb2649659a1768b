"""The one reader and the one writer of tables, as text or as workbooks."""
