"""One published number, ours, and the verdict."""

from dataclasses import dataclass

AGREES, DOCUMENTED, UNEXPLAINED = "Agrees", "Differs, documented", "Differs, not documented"


@dataclass(frozen=True)
class Documented:
    """A known disagreement. It holds only while our value stays at `expected`, so it cannot hide a new fault."""

    expected: float
    why: str


@dataclass(frozen=True)
class Comparison:
    quantity: str
    """In plain words, with its unit."""
    published: float
    computed: float
    tolerance: float
    decimals: int
    documented: Documented | None = None

    @property
    def explanation(self) -> str:
        return self.documented.why if self.documented and self.verdict == DOCUMENTED else ""

    @property
    def verdict(self) -> str:
        # The slack keeps a value exactly on a rounding edge from failing by floating-point error.
        tolerance = self.tolerance * (1 + 1e-9)
        if abs(self.computed - self.published) <= tolerance:
            return AGREES
        if self.documented and abs(self.computed - self.documented.expected) <= tolerance:
            return DOCUMENTED
        return UNEXPLAINED
