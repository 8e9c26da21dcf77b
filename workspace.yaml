# AIRCAP_HOME=demo DAGSTER_HOME=$PWD/demo/.aircap/dagster dagster dev -w workspace.yaml
load_from:
  - python_module: aircap.pipelines.definitions
