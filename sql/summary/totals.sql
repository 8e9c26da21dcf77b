SELECT
    (SELECT count(*) FROM source_files WHERE status = 'loaded') AS files,
    (SELECT count(*) FROM counts) AS slots,
    (SELECT count(*) FROM airports) AS airports,
    (SELECT count(*) FROM rejected_rows WHERE NOT file_refused) AS rejected_rows,
    (SELECT count(*) FROM duplicate_rows) AS duplicate_rows,
    (SELECT count(*) FROM curves) AS curves,
    (SELECT count(DISTINCT group_id) FROM curves) AS groups,
    (SELECT count(*) FROM allocation_summaries) AS plans;
