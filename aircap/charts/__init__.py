"""Pictures of curves and plans, as Altair charts of the published tables."""
