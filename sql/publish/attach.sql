-- The older storage version is what lets DuckDB 1.4 open the file.
ATTACH {path} AS draft (STORAGE_VERSION 'v1.4.0');
