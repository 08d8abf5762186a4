"""The figures and widgets. A module `chNN_name` holds those of the notebook `NN_name`."""
