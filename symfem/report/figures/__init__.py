"""Figures: each is described once, as shapes on a page, and drawn by TikZ or by Matplotlib."""
