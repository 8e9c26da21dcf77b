INSERT INTO draft.main.counts BY NAME SELECT * FROM store.main.counts WHERE month IN $months;
