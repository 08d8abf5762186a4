"""The exercises. A notebook `NN_name` states them, and the module `chNN_name` marks them."""
