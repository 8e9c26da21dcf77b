DELETE FROM replay_totals;
