"""The roll, the building and the transport of patients, on paper."""
