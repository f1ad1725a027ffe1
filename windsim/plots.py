"""Every plot of the reports, as a function.

Each takes Matplotlib axes, then what a windsim function returned, then what to pick from it. It draws on the
axes and returns them:

    plot_history(axes, result, "acceleration", node=11, axis="z").set_title("Quarter span")
"""

from windsim.report.plots.aeroelasticity import (
    plot_branch_damping,
    plot_branch_frequencies,
    plot_density,
    plot_galloping,
    plot_vortex_amplitudes,
)
from windsim.report.plots.coefficients import plot_admittance, plot_coefficient, plot_derivatives
from windsim.report.plots.comfort import (
    plot_comfort,
    plot_decay,
    plot_record,
    plot_record_spectrum,
    plot_third_octaves,
)
from windsim.report.plots.design import (
    plot_blade,
    plot_checks,
    plot_cuts,
    plot_failure_envelope,
    plot_influence_lines,
    plot_sizing,
)
from windsim.report.plots.envelopes import plot_envelope, plot_group_stresses
from windsim.report.plots.footbridge import plot_reduction, plot_situations
from windsim.report.plots.members import plot_member_envelope
from windsim.report.plots.response import plot_damper, plot_history, plot_reaction, plot_spectrum, plot_wind
from windsim.report.plots.structure import plot_mode, plot_structure
from windsim.report.plots.study import plot_sensitivity, plot_study
from windsim.report.plots.wind_quality import plot_wind_coherence, plot_wind_sigmas, plot_wind_spectrum

__all__ = [
    "plot_admittance",
    "plot_blade",
    "plot_branch_damping",
    "plot_branch_frequencies",
    "plot_checks",
    "plot_coefficient",
    "plot_comfort",
    "plot_cuts",
    "plot_damper",
    "plot_decay",
    "plot_density",
    "plot_derivatives",
    "plot_envelope",
    "plot_failure_envelope",
    "plot_galloping",
    "plot_group_stresses",
    "plot_history",
    "plot_influence_lines",
    "plot_member_envelope",
    "plot_mode",
    "plot_reaction",
    "plot_record",
    "plot_record_spectrum",
    "plot_reduction",
    "plot_sensitivity",
    "plot_situations",
    "plot_sizing",
    "plot_spectrum",
    "plot_structure",
    "plot_study",
    "plot_third_octaves",
    "plot_vortex_amplitudes",
    "plot_wind",
    "plot_wind_coherence",
    "plot_wind_sigmas",
    "plot_wind_spectrum",
]
