"""The code and data that a value reaches, and their digest."""
