INSERT INTO draft.main.{table} BY NAME SELECT * FROM store.main.{table};
