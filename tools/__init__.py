"""Scripts behind the Makefile. Run them from the top of the repository, as `python -m tools.NAME`."""
