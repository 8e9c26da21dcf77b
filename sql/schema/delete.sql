DELETE FROM {table} WHERE {column} IN $values;
