-- The inner names are unusual so that they cannot capture a caller's columns of the same name.
CREATE OR REPLACE MACRO departure_capacity(curve_id, arrivals) AS (
    SELECT CASE
        WHEN bool_and(arrivals >= 0 AND (_d > 0 OR _a * arrivals <= _bound))
        THEN min((_bound - _a * arrivals) / _d) FILTER (WHERE _d > 0)
    END
    FROM (
        SELECT _c.curve_id AS _id, _c.per_arrival AS _a, _c.per_departure AS _d, _c.bound AS _bound
        FROM curve_constraints _c
    )
    WHERE _id = curve_id
);
