"""Finding addresses in an extract, or with the user's own geocoder."""
