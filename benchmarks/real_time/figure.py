"""One measured figure."""

from typing import NamedTuple


class Figure(NamedTuple):
    """A measurement over its reference. One without a target is only for information."""

    name: str
    measured: float
    reference: float
    unit: str
    target: float | None = None

    @property
    def missed(self) -> bool:
        """The ratio is over its target."""
        return self.target is not None and not self.measured / self.reference <= self.target

    def __str__(self) -> str:
        verdict = (
            f"target {self.target:g}: {'MISSED' if self.missed else 'met'}" if self.target else ""
        )
        parts = f"{self.measured:.4g} / {self.reference:.4g} {self.unit}"
        return f"{self.name:<62}{parts:>26} = {self.measured / self.reference:5.2f}  {verdict}"
