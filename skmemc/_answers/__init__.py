"""Labels, sheets of answers and the journal."""
