SELECT file, line, reason FROM rejected_rows ORDER BY file, line LIMIT 20;
