"""The panels of staff work: meetings, handovers, reports, documents and closing."""
