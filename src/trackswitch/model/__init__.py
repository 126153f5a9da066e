"""The one model of microscope and motion, and its fit to a movie. See docs/methods/auto.md."""
