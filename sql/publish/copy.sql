INSERT INTO draft.main.{table} SELECT * FROM store.main.{table};
