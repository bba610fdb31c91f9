"""Draws the output folders of splinewave and splinewave-paper."""
