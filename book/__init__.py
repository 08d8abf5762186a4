"""The parts of `scripts/build_book.py`."""
