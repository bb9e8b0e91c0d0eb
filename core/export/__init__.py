"""Exhibits to files: images, workbooks and reports."""
