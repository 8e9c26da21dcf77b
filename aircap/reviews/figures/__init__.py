"""The indicators of any days, their change between two periods, and the worst days."""
