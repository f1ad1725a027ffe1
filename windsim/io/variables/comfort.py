"""Spectra, bands and the comfort verdict."""

from windsim.io.variables.base import table

LABELS = {"direction": ("vertical", "horizontal")}

VARIABLES = table(
    ("spectral_frequency", "spectral_frequency", "Hz", "frequency of a spectral line"),
    ("direction", "direction", "", "direction in which comfort is judged"),
    ("acceleration_spectrum", "spectral_frequency node axis", "m2 s-4 Hz-1", "one-sided spectral density"),
    ("band_frequency", "band node axis", "Hz", "frequency of a peak of the spectral density, highest first"),
    ("band_lower", "band node axis", "Hz", "lower corner of the band around that peak"),
    ("band_upper", "band node axis", "Hz", "upper corner of the band around that peak"),
    ("band_rms", "band node axis", "m s-2", "RMS acceleration in that band"),
    ("comfort_peak", "direction", "m s-2", "largest acceleration of any node that is judged"),
    ("comfort_node", "direction", "", "id of the node that has it"),
    ("comfort_rms", "direction", "m s-2", "RMS acceleration of that node"),
    ("comfort_class", "direction", "", "JRC comfort class, from 1 (best) to 4 (unacceptable)"),
)
