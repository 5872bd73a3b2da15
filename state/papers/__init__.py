"""Each document as a `Paper`, built from an incident. dashboard/exchange turns them into files."""
