"""The pipeline's steps, each from the store to the store. The Dagster assets call these."""
