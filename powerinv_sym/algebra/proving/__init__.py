"""One question: does this follow from those conditions?"""
