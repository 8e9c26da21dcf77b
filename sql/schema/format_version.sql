SELECT format_version FROM metadata;
