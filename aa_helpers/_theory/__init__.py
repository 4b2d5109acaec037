"""The computations behind the lessons, and numerical checks of the paper's statements."""
