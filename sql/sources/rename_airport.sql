UPDATE {table} SET airport = $new WHERE airport = $old;
