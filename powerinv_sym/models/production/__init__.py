"""Finite production: the lot is made at a finite rate, as in the EPQ model."""
