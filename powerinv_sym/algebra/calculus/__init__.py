"""Working out integrals, sums, limits and derivatives."""
