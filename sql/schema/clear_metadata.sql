DELETE FROM metadata;
