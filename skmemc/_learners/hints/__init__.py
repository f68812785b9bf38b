"""Labels that may be wrong, as columns for the ridge and as its prior mean."""
