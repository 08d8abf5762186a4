"""The paper's derivation from equation (1), a module for each part, and its symbols' meanings."""
