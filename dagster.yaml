# For `dagster dev` in a checkout with no DAGSTER_HOME. A home's own instance starts from pipelines/dagster.yaml.
telemetry:
  enabled: false
