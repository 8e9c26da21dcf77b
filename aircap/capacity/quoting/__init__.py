"""The capacity to quote: the one answer to what an airport can take in a configuration and weather.

`rules.capacities_to_quote` makes it from the evidence, and `AirportCapacities.under` looks it up for any conditions.
"""
