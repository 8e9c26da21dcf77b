DROP TABLE draft.main.{table};
