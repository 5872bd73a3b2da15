"""What the fold in state/incident.py works with: remembering, packing and withholding."""
