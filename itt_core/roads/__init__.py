"""Road times, kilometres, geometry and addresses, from OpenStreetMap or from recorded tracks."""
