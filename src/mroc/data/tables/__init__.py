"""Users' tables, in whatever form they were saved."""
