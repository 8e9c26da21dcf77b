-- The months whose counts differ from those last published.
SELECT DISTINCT part
FROM store.working.builds
WHERE step IN ('counts', 'published counts')
GROUP BY part, fingerprint
HAVING count(*) = 1;
