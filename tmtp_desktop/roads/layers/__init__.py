"""Points and lines from GeoJSON, GeoPackage, shapefiles, KML and GPX. `files` is the front door."""
