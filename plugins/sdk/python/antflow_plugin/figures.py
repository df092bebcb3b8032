"""Outputs that a report draws.

Any dataclass with a FIGURE and the fields of that figure is one. The Go SDK describes them all, with "map", "drawing"
and "file".
"""
from dataclasses import dataclass, field
from typing import ClassVar


@dataclass
class Cut:
    """A level against the angle from broadside."""
    name: str
    angle_deg: list[float]
    level_db: list[float]


@dataclass
class Pattern:
    """Cuts through a far field. The unit is "dB" (relative to the peak), "dBi" or "dBic"."""
    FIGURE: ClassVar[str] = "pattern"
    cuts: list[Cut]
    unit: str = "dB"
    quantity: str = ""  # labels the axis: "Gain", "Directivity"; if empty, "Level" does


@dataclass
class Sweep:
    """A reflection coefficient against frequency."""
    name: str
    frequency_ghz: list[float]
    re: list[float]
    im: list[float]


@dataclass
class Reflection:
    """Sweeps that a report draws in dB and on a Smith chart, and saves as Touchstone."""
    FIGURE: ClassVar[str] = "reflection"
    sweeps: list[Sweep]
    z0_ohm: float = 50.0


@dataclass
class Series:
    """One curve. The style is "line", "dashed", "steps", "points", "stems" or "bars"."""
    name: str
    x: list[float]
    y: list[float]
    style: str = "line"


@dataclass
class Plot:
    """Any set of series on two axes. Labels carry their units."""
    FIGURE: ClassVar[str] = "plot"
    series: list[Series]
    title: str = ""
    x_label: str = ""
    y_label: str = ""
    log_x: bool = False
    log_y: bool = False


@dataclass
class Layout:
    """The elements of an array. One with no y_wl is linear."""
    FIGURE: ClassVar[str] = "layout"
    x_wl: list[float]
    amplitude: list[float]
    y_wl: list[float] = field(default_factory=list)
    phase_deg: list[float] = field(default_factory=list)
