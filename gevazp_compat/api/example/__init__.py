"""Small synthetic decks of every kind, for trying the program and for its tests."""
