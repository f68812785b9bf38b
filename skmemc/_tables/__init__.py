"""Reads delimited text, workbooks and frames as tables, and writes CSV and .xlsx files."""
