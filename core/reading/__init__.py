"""Users' files to checked tables: bytes, then sheets, then located tables, then columns with roles."""
