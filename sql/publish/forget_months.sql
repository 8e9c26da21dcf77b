DELETE FROM draft.main.counts WHERE month IN $months;
