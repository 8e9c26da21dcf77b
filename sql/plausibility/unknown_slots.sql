SELECT * FROM unknown_slots WHERE airport IN $airports;
