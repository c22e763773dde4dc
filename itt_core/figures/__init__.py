"""Charts, maps and tables, shared by the dashboard, the report and the terminal."""
