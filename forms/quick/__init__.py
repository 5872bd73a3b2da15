"""The quick reports (速報表) of the Ministry of the Interior's EMIS drill plan of 2013."""
