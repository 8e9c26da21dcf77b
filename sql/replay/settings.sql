SELECT settings FROM metadata;
