"""Fitted models as the estimator and the strategies see them, and what can be read from one."""
