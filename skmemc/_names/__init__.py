"""Node ids, and how the ids that users give are matched to them."""
