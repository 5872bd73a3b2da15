"""What every panel is made of: live regions, buttons, cards and tables."""
