"""Takes in the standing data, and keeps it in the data folder for every incident."""
