"""The format that projects are saved in, its migrations, project files and saved work."""
