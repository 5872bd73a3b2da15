"""Reads lists of people: those who may have been at the scene, and a hospital's admissions."""
