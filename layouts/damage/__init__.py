"""The pages of damage cases, patrols, and the lists that a post is handed."""
