"""The steps that publish the indicators."""
