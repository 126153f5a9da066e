"""The options of an analysis, and the list of methods. Imports nothing heavy."""
