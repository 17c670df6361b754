"""Reading and writing: scenario files, spreadsheets, GeoJSON, links and reports."""
