"""Writers that turn a `Paper` into a PDF, ODT, ODS or XLSX file."""
