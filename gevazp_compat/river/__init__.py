"""Plants, the cascade and the calendar: hydrology that opens no file."""
