"""The keys of a study file."""

from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Discriminator, Field, Tag, model_validator

from windsim.case.schema.base import Count, Distinct, Settings

Seed = Annotated[int, Field(ge=0, lt=2**63)]
Seeds = Annotated[
    Annotated[Count, Tag("<count>")] | Annotated[Distinct[Seed], Tag("<list>")],
    Discriminator(lambda value: "<list>" if isinstance(value, list) else "<count>"),
]


def _dotted(table: Any) -> Any:
    """TOML reads wind.speed as a table within a table unless it is quoted. Both mean one key here."""
    if not isinstance(table, dict):
        return table
    flat: dict[str, Any] = {}
    for key, value in table.items():
        if isinstance(value, dict) and value:
            flat |= {f"{key}.{inner}": item for inner, item in _dotted(value).items()}
        else:
            flat[key] = value
    return flat


Changes = Annotated[dict[str, Any], BeforeValidator(_dotted)]


class Variant(Settings):
    name: str
    """The variant's label in the result."""
    set: Changes = {}
    """The dotted keys that it changes, such as { "damping.ratio" = 0.02 }."""
    remove: list[str] = []
    """The dotted keys that it takes away, such as ["dampers"]."""


class Sensitivity(Settings):
    method: Literal["morris", "sobol"]
    """Morris's elementary effects, to screen many parameters, or Sobol's shares of the variance."""
    samples: Annotated[int, Field(ge=2)]
    """Morris's trajectories, or Sobol's base samples (a power of two). Each takes about a run a parameter."""
    parameters: Annotated[
        dict[str, Annotated[list[float], Field(min_length=2, max_length=2)]],
        BeforeValidator(_dotted),
        Field(min_length=1),
    ]
    """For each dotted key, the [least, greatest] value of its uniform distribution."""
    responses: Distinct[str] | None = None
    """The variables that get indices. Default: comfort_peak and the σ of motion, or all of a function's."""
    seed: Seed = 1
    """The seed of the sampling plan."""

    @model_validator(mode="after")
    def _can_be_sampled(self) -> Self:
        for key, (least, greatest) in self.parameters.items():
            if least >= greatest:
                raise ValueError(
                    f"the range of {key} is [{least:g}, {greatest:g}]. Put the lesser value first."
                )
        if self.method == "sobol" and self.samples & (self.samples - 1):
            raise ValueError(
                f"samples = {self.samples} is not a power of two. Use {1 << self.samples.bit_length()}."
            )
        return self


class Plot(Settings):
    x: str
    """The quantity or grid key along the horizontal axis."""
    y: str
    """The quantity along the vertical axis."""


class StudySettings(Settings):
    title: str = ""
    """A title, for summaries and plots."""
    case: str | None = None
    """The case file that the study varies."""
    design: str | None = None
    """A design file, in place of the case."""
    set: Changes = {}
    """Dotted keys that are changed in every member."""
    seeds: Seeds | None = None
    """How many seeds, counted on from the case's own, or a list of them. Every point has the same ones."""
    grid: Annotated[dict[str, Annotated[list[Any], Field(min_length=1)]], BeforeValidator(_dotted)] = {}
    """For each dotted key, its values. Every combination is run."""
    variants: list[Variant] = []
    """Named sets of changes, each run at every point of the grid."""
    sensitivity: Sensitivity | None = None
    """Indices of how much each parameter matters."""
    plot: Plot | None = None
    """The quantities to plot, where the defaults do not suit."""

    @model_validator(mode="after")
    def _keys_are_varied_once(self) -> Self:
        if self.design:
            self.forbid("design", "case", "seeds")
        names = [variant.name for variant in self.variants]
        for name in {name for name in names if names.count(name) > 1}:
            raise ValueError(f"two variants are named {name!r}. Rename one.")
        sampled = self.sensitivity.parameters if self.sensitivity else {}
        by_variants = {key for variant in self.variants for key in (*variant.set, *variant.remove)}
        varied = [*self.grid, *sampled, *by_variants, *(["solver.seed"] if self.seeds else [])]
        fixed = [key for key in self.set if key != "solver.seed" and key not in by_variants]
        for key in {key for key in varied if (varied + fixed).count(key) > 1}:
            raise ValueError(f"{key} is given in two places, so one would be ignored. Keep one.")
        earlier = [*self.set, *by_variants]
        for key in (*self.grid, *sampled):
            for part in (part for part in earlier if part.startswith(f"{key}.")):
                raise ValueError(
                    f"{part} would be ignored, since each value of {key} replaces it. Put it in each."
                )
            earlier.append(key)
        if isinstance(self.seeds, list) and "solver.seed" in self.set:
            raise ValueError("solver.seed would be ignored, since seeds lists them all. Keep one.")
        if "solver.seed" in (*self.grid, *sampled, *by_variants):
            raise ValueError("solver.seed cannot be varied as a key. Give seeds = [...] instead.")
        return self
