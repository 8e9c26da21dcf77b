SELECT message FROM scenario_files WHERE status = 'refused' ORDER BY scenario;
