"""Points and lines from GeoJSON, GeoPackage and shapefiles. `files` is the front door."""
