"""Towns and postcodes, found offline."""

CREDIT = "Towns from GeoNames (geonames.org), CC BY 4.0"
