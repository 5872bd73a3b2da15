"""The OASIS emergency standards: CAP, EDXL-RM and EDXL-DE. Read leniently, written strictly."""
