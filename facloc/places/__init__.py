"""Towns and postcodes, found offline."""
