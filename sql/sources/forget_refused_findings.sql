DELETE FROM working.file_findings WHERE file = $file AND effect = 'refused';
