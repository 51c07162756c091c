"""Exact reductions of integer rows (Achterberg, Bixby, Gu, Rothberg and Weninger, 2020)."""
