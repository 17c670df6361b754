"""Roads from OpenStreetMap extracts, from GeoJSON lines and from the Overpass service."""
