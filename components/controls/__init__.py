"""Sliders, pickers, buttons and links, made from the declarations."""
