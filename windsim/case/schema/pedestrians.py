"""[[pedestrians]]."""

from collections.abc import Sequence
from typing import Annotated, Literal, Self

from pydantic import Discriminator, Field, Tag, model_validator

from windsim.case.schema.base import Count, Distinct, Groups, NotNegative, Positive, Settings, Source, Unit
from windsim.case.schema.loads import FORCE_HISTORY
from windsim.io.tables import Column

MOST_PEOPLE = 100_000
_LIGHTEST = 150.0  # N: under a small child's weight, and over an adult's mass in kg

TrafficClass = Literal["TC1", "TC2", "TC3", "TC4", "TC5"]
Density = Annotated[float, Field(gt=0, lt=5.4)]
Shares = Annotated[list[Annotated[float, Field(ge=0, le=5)]], Field(max_length=12)]
Harmonics = Annotated[
    Annotated[Shares, Tag("<shares>")] | Annotated[Literal["setra", "young", "jrc"], Tag("<name>")],
    Discriminator(lambda value: "<name>" if isinstance(value, str) else "<shares>"),
]

_PATH = ("elements", "reverse", "count")
_PLACES = ("position", "spacing", "offset")
_BODY = ("body_mass", "body_frequency", "body_damping")
_GAIT = ("speed", "step_rate", "harmonics", "lateral_harmonics", "longitudinal_harmonics")
_PERSON = ("weight", "include_weight", "interaction", *_BODY, "lock_in", "lock_in_damping")
_PARTY = (*_PATH, *_PLACES, *_GAIT, *_PERSON, "start_time", "mode", "phases", "in_step")
_STREAM = ("width", "density", "traffic_class", "include_mass")
KEYS = {
    "jrc": (*_STREAM, "direction", "mode", "reduction_factor"),
    "walker": _PARTY,
    "jogger": (*_PARTY, "contact_ratio"),
    "recorded": (*_PATH, *_PLACES, "speed", "start_time", "history", "direction", "repeat"),
    "standing": (*_PATH, *_PLACES, *_BODY, "width", "density", "weight", "include_weight"),
    "crowd": (*_PATH, *_STREAM, *_GAIT, *_PERSON, "step_rate_spread", "two_way"),
}
"""The keys that each model takes, besides `model` and `group`."""


class Pedestrians(Settings):
    model: Literal["jrc", "walker", "jogger", "recorded", "standing", "crowd"]
    """JRC's harmonic stream; walkers, joggers or a measured force that move; people standing; a random crowd.
    """
    group: Groups
    """The group of elements that people walk on, or a list of groups. Except for jrc, they form one line."""
    elements: Distinct[int] | None = None
    """The ids of the path's elements, where it takes only some of the group."""
    reverse: bool | None = None
    """Whether the path starts at its end with the higher node id. Default: at the lower."""
    width: Annotated[Positive | None, Unit("m")] = None
    """The walkable width, in m, centred on the elements."""
    density: Annotated[Density | None, Unit("persons/m²")] = None
    """The crowd's density, in persons/m²."""
    traffic_class: TrafficClass | None = None
    """A traffic class, in place of the density."""
    count: Annotated[int, Field(ge=1, le=MOST_PEOPLE)] | None = None
    """How many people; for a crowd, how many are on the path on average. Default: one."""
    direction: Literal["vertical", "lateral", "longitudinal"] | None = None
    """The direction of a jrc or recorded load. Default: vertical."""
    mode: Count | None = None
    """The mode that jrc drives, or that the steps keep time with; from 1, among the empty structure's."""
    reduction_factor: Annotated[float, Field(gt=0, le=1)] | None = None
    """ψ. Default: the guideline's, at the mode's frequency."""
    include_mass: bool | None = None
    """Whether the structure carries the people's mass. Default: where it adds over 5 % to the modal mass."""
    step_rate: Annotated[Annotated[float, Field(gt=0, le=10)] | None, Unit("Hz")] = None
    """Steps a second, in Hz. Default for a crowd's mean: from its speed."""
    step_rate_spread: Annotated[NotNegative | None, Unit("Hz")] = None
    """The standard deviation of a crowd's step rates, in Hz. Default: 0.175."""
    speed: Annotated[Annotated[float, Field(ge=0, le=15)] | None, Unit("m/s")] = None
    """In m/s; 0 is on the spot. Default: 0.75 m a step; 3 for joggers; Weidmann's for a crowd's density."""
    two_way: bool | None = None
    """Whether a crowd comes from both ends. Default: true."""
    start_time: Annotated[NotNegative | None, Unit("s")] = None
    """When the first person enters the path, in s. Default: 0."""
    position: Annotated[NotNegative | None, Unit("m")] = None
    """How far along the path the first person is at time 0, in m. Default: 0, or evenly spread if not moving.
    """
    spacing: Annotated[NotNegative | None, Unit("m")] = None
    """How far each person is behind the one before, in m. Default: 0."""
    offset: Annotated[float | None, Unit("m")] = None
    """How far to the left of the elements the people are, in m. Default: 0."""
    in_step: bool | None = None
    """Whether the people of a group step together. If false, their phases come from the seed. Default: true.
    """
    weight: Annotated[Positive | None, Unit("N")] = None
    """Each person's weight, in N. Default: 700, or lognormal in a crowd."""
    include_weight: bool | None = None
    """Whether the weight itself loads the deck, besides its harmonics. Default: true."""
    harmonics: Harmonics | None = None
    """Vertical shares of the weight at 1, 2, … times the step rate; or "setra", "young" or, for joggers,
    "jrc".
    """
    phases: Annotated[list[float] | None, Unit("degrees")] = None
    """The lag of each listed vertical harmonic, in degrees. Default: 0."""
    lateral_harmonics: Shares | None = None
    """Lateral shares of the weight at ½, 1½, … times the step rate. Default: [0.05], and none for joggers."""
    longitudinal_harmonics: Shares | None = None
    """Longitudinal shares of the weight at 1, 2, … times the step rate. Default: none."""
    contact_ratio: Annotated[float, Field(ge=0.1, le=1)] | None = None
    """The share of each step that a jogger's foot is down, for the default harmonics. Default: 0.5."""
    history: Source | None = None
    """A recorded person's table of time and force, in s from entering and N. A vertical force is positive
    down.
    """
    repeat: bool | None = None
    """Whether the record starts again at its end. Default: false."""
    interaction: bool | None = None
    """Whether each person is also a damped oscillator on the deck, as standing people are. Default: false."""
    body_mass: Annotated[Positive | None, Unit("kg")] = None
    """The oscillator's mass, in kg. Default: the weight over g if that is given or random, or else 70."""
    body_frequency: Annotated[Annotated[float, Field(gt=0, le=100)] | None, Unit("Hz")] = None
    """Its frequency, in Hz. Default: 2.85 walking, and an assumed 5 standing."""
    body_damping: Annotated[float, Field(ge=0, le=2)] | None = None
    """Its damping ratio. Default: 0.29 walking, and an assumed 0.35 standing."""
    lock_in: bool | None = None
    """Whether each person acts as a negative lateral dashpot. Default: false."""
    lock_in_damping: Annotated[Positive | None, Unit("N·s/m")] = None
    """Its size, in N·s/m. Default: 300."""

    def tables(self) -> dict[str, Sequence[Column]]:
        return {"history": FORCE_HISTORY}

    @property
    def interacts(self) -> bool:
        return self.model == "standing" or bool(self.interaction)

    @property
    def stays(self) -> bool:
        return self.model == "standing" or self.speed == 0

    @model_validator(mode="after")
    def _fits_model(self) -> Self:
        model = f'model = "{self.model}"'
        self.forbid(
            model,
            *(key for key in type(self).model_fields if key not in ("model", "group", *KEYS[self.model])),
        )
        if self.model == "jrc":
            self.require(model, "width", "mode")
            self.require_one("density", "traffic_class")
        elif self.model == "crowd":
            self.require(model, "width")
            self.require_one("density", "traffic_class", "count")
            if self.stays:
                raise ValueError(
                    'a crowd needs a speed above 0. For people who stay, use model = "standing".'
                )
        elif self.model == "recorded":
            self.require(model, "history", "speed")
        elif self.model != "standing":
            self.require_one("step_rate", "mode")
        return self

    @model_validator(mode="after")
    def _places_fit(self) -> Self:
        if self.model == "standing" and self.density:
            self.require("a density", "width")
            self.forbid("a density", "count", "position")
        if self.count is None:
            self.forbid("one person, which is the default count", "spacing")
        if self.width:
            self.forbid("a width, across which people are spread", "offset")
        if self.position is not None:
            self.forbid("a position, which is the place at time 0", "start_time")
        elif self.stays:
            self.forbid("people who stay and have no position, since they are spread evenly", "spacing")
        if self.stays:
            self.forbid("speed = 0", "start_time")
        return self

    @model_validator(mode="after")
    def _person_fits(self) -> Self:
        if self.weight and self.weight < _LIGHTEST:
            raise ValueError(
                f"weight = {self.weight:g} N is too little for a person. It is a force: write "
                f"{9.81 * self.weight:.0f} for {self.weight:g} kg."
            )
        if self.interacts:
            self.forbid("interaction, whose bodies are the people's mass", "include_mass")
        else:
            self.forbid("interaction = false, the default", *_BODY)
        if not self.lock_in:
            self.forbid("lock_in = false, the default", "lock_in_damping")
        if self.harmonics is not None:
            self.forbid("harmonics", "contact_ratio")
        if self.harmonics == "jrc" and self.model != "jogger":
            raise ValueError('harmonics = "jrc" is the force of a jogger. Use it with model = "jogger".')
        listed = len(self.harmonics) if isinstance(self.harmonics, list) else 0
        if self.phases is not None and len(self.phases) != listed:
            raise ValueError(
                f"there are {len(self.phases)} phases for {listed} listed harmonics. Give one for each."
            )
        return self
