"""The journal, in which every answer is written down as it is given."""
