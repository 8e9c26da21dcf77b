"""The work of the Dagster assets, a module for each. Their order is the assets' dependencies, in assets/."""
