"""The screens that account for people: the roll, the building and the transport board."""
