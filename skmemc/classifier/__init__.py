"""The estimator, its three ways in, and what it stores."""
