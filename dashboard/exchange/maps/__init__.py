"""Map files: reading KML, KMZ, GPX and GeoJSON, and writing KML and GeoJSON."""
