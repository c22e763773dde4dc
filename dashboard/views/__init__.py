"""The pages. Each reads like its screen, top to bottom."""
