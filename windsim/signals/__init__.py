"""Filters, spectra, decimation and extremes, of any record."""
