"""The report: static pages that work offline, made from the published database."""
