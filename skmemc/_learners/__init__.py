"""What turns labels into predictions: each learner, their ensemble, and its calibration."""
