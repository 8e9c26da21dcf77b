DELETE FROM rejected_rows WHERE file = $file AND file_refused;
