"""Staff work: meetings, handovers, reports, checklists and closing."""
