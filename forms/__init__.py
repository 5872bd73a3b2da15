"""The regulation as typed data: forms, fields, groups, totals and cycle rules. No I/O."""
