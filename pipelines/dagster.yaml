telemetry:
  enabled: false
nux:
  enabled: false
python_logs:
  python_log_level: INFO
# Runs write to the event log. Capturing their standard streams too would start a process for each step.
compute_logs:
  module: dagster.core.storage.noop_compute_log_manager
  class: NoOpComputeLogManager
