SELECT file, signature, recipe FROM working.file_states;
