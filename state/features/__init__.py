"""The commands of the nine forms and the meeting cycle, and what is derived from their entries."""
