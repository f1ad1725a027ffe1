"""The wind field."""

from windsim.io.variables.base import table, with_statistics

LABELS = {"component": ("u", "v", "w")}

_EACH = "point component"
_SPECTRA = "spectrum_point component wind_frequency"
_PAIRS = "wind_pair component wind_frequency"

HISTORIES = table(
    ("wind_velocity", "time point component", "m s-1", "wind velocity, with the mean in u"),
)

VARIABLES = with_statistics(HISTORIES) | table(
    ("point", "point", "", "id of a wind point: that of its node, or from wind.points"),
    ("component", "component", "", "wind component"),
    ("point_coordinates", "point axis", "m", "position of a wind point"),
    ("wind_mean_speed", "point", "m s-1", "mean wind speed at time zero"),
    ("wind_max_frequency", "", "Hz", "top of the wind's band"),
    ("wind_sigma_target", _EACH, "m s-1", "standard deviation of the whole target spectrum"),
    ("wind_sigma_resolved", _EACH, "m s-1", "standard deviation expected within the band and the duration"),
    (
        "wind_sigma_realised",
        _EACH,
        "m s-1",
        "standard deviation of this record, at a history's largest speed",
    ),
    ("wind_rescaling", _EACH, "1", "factor by which the turbulence was rescaled"),
    ("wind_uw_correlation", "point", "1", "correlation coefficient of u and w in this record"),
    ("wind_order", "component", "1", "order of the fitted recursion"),
    ("wind_spectrum_misfit", "component", "1", "largest relative error in the fitted recursion's spectrum"),
    ("wind_coherence_misfit", "component", "1", "largest error in the fitted recursion's coherence"),
    ("wind_frequency", "wind_frequency", "Hz", "centre of a band of the wind's spectra"),
    ("spectrum_point", "spectrum_point", "", "id of a wind point whose spectra are estimated"),
    ("wind_spectrum", _SPECTRA, "m2 s-2 Hz-1", "one-sided spectral density of the wind"),
    ("wind_spectrum_target", _SPECTRA, "m2 s-2 Hz-1", "target of the wind's spectral density"),
    ("wind_spectrum_error", "wind_frequency", "1", "standard error of the wind's spectrum over its value"),
    ("wind_pair_first", "wind_pair", "", "id of the first point of a pair"),
    ("wind_pair_second", "wind_pair", "", "id of the second point of a pair"),
    ("wind_pair_distance", "wind_pair", "m", "distance between the points of a pair"),
    ("wind_coherence", _PAIRS, "1", "co-coherence of the wind at a pair of points"),
    ("wind_coherence_target", _PAIRS, "1", "target of the wind's co-coherence"),
)
