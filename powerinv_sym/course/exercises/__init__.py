"""The exercises: their four kinds, the feedback, and the bank of them by chapter.

A notebook states each exercise. Its hints, solution and known slips are in `bank`.
"""
