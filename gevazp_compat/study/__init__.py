"""A deck of any kind becomes a Study. No number is drawn here."""
