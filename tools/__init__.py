"""What maintainers need: building the notebooks and the book, and driving a browser."""
