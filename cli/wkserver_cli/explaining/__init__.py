"""How `wkserver explain` writes steps: as rows of tables, and as lines of JSON."""
