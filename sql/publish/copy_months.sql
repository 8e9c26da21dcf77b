INSERT INTO draft.main.counts SELECT * FROM store.main.counts WHERE month IN $months;
