"""What users store: journals, pickles, and the migrations of their older formats."""
