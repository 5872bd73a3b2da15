"""Staff work: meetings, handovers, reports, checklists, and the paper that they yield."""
