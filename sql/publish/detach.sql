DETACH draft;
