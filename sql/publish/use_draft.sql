USE draft;
