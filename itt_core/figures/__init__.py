"""Plotly charts and Folium maps, shared by the dashboard and the report."""
