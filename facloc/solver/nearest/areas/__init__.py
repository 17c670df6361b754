"""Proofs for facilities that may stand anywhere in an area, by reduction to finitely many sites."""
