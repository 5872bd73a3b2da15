"""The building blocks of every panel: live regions, buttons, cards and tables."""
