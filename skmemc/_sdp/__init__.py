"""The paper's semidefinite program and its solvers."""
