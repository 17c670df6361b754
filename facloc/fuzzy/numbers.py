"""Symmetric triangular fuzzy numbers, with the paper's arithmetic (Theorem 4.1) and order (Definition 4.2)."""

from dataclasses import dataclass

from facloc.basics.words import number


@dataclass(frozen=True, order=True)
class FuzzyNumber:
    """`core` give or take `width`. Ordered by core and then by width."""

    core: float
    width: float = 0.0

    def __post_init__(self) -> None:
        if not self.width >= 0:
            raise ValueError(f"A fuzzy number's width must be 0 or more, not {self.width}.")

    def __add__(self, other: "FuzzyNumber | float") -> "FuzzyNumber":
        other = other if isinstance(other, FuzzyNumber) else FuzzyNumber(other)
        return FuzzyNumber(self.core + other.core, self.width + other.width)

    def __mul__(self, factor: float) -> "FuzzyNumber":
        return FuzzyNumber(factor * self.core, abs(factor) * self.width)

    def __sub__(self, other: "FuzzyNumber | float") -> "FuzzyNumber":
        return self + other * -1

    __radd__ = __add__
    __rmul__ = __mul__

    def cut(self, alpha: float) -> tuple[float, float]:
        """The values whose membership is at least α."""
        reach = (1 - alpha) * self.width
        return self.core - reach, self.core + reach

    def __str__(self) -> str:
        return f"{number(self.core)} ± {number(self.width)}"
