"""A paper as a file: PDF, ODT, ODS and XLSX."""
