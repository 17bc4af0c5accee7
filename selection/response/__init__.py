"""The response of oscillators to a record."""
