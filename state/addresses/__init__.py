"""Finds places by their address, with no network, from the standing data in the data folder."""
