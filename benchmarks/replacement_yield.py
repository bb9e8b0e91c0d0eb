"""Speed of the replacement-yield fit. Times are medians."""

from functools import partial

from core.replacement_yield.diagnostics import bootstrap
from core.replacement_yield.fit import fit
from core.replacement_yield.stock import horse_mackerel

from .report import finish, record
from .timing import seconds


def fits() -> None:
    stock = horse_mackerel("both")
    record(
        "Replacement-yield fit with standard errors", 1e3 * seconds(lambda: fit(stock).depletion_in(2004), 200), 3, "ms"
    )
    record("1000 bootstrap refits", seconds(partial(bootstrap, fit(stock)), 9), 0.3, "s")


if __name__ == "__main__":
    fits()
    finish()
