"""The pages of damage cases, patrols, and the lists of places, resources and reporters."""
