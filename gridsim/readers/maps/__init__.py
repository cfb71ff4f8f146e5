"""Maps: KML, KMZ, GeoPackages, shapefiles, GeoJSON and the Open Fibre Data Standard."""
