-- A file with times in the future is read again once they may have come.
SELECT file, signature, recipe
FROM working.file_states
WHERE file NOT IN (SELECT file FROM working.file_findings WHERE finding = 'in the future' AND first_day <= current_date + 1);
