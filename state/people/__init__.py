"""Accounting for people: the roll, the building, and patients on their way to hospital."""
