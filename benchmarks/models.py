"""Speed and memory of the models, the reader and the Word report. Times are medians."""

import statistics as averages
import timeit
import tracemalloc
from collections.abc import Callable
from functools import partial
from itertools import count

import numpy as np

from core import datasets
from core.assessment.anchovy_settings import AnchovySettings
from core.assessment.fits import Settings, build_model
from core.assessment.fitting import find_mode
from core.assessment.sardine import SardineSettings
from core.assessment.series import Series, shipped_series
from core.assessment.simulated import simulate as simulated_data
from core.evaluation import searches
from core.evaluation.futures import QUANTITIES, YEARS, Setup, draw
from core.evaluation.simulation import simulate
from core.evaluation.statistics import statistics
from core.export.standard import standard_report
from core.export.word import report_document
from core.harvest.lookup import Scenario
from core.harvest.parameters import HarvestRule
from core.harvest.questions import final_map
from core.reading.forms import AT_AGE
from core.reading.reader import open_files, read
from core.replacement_yield.diagnostics import bootstrap
from core.replacement_yield.fit import fit
from core.replacement_yield.stock import horse_mackerel
from tests.support.resaving import at_age_rows, delimited, xlsx

from .report import finish, record


def seconds(work: Callable[[], object], repeats: int) -> float:
    return averages.median(timeit.repeat(work, number=1, repeat=repeats))


def peak_megabytes(work: Callable[[], object]) -> float:
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def lookups() -> None:
    stock, grid = horse_mackerel("both"), np.linspace(0, 1, 200)
    record(
        "Replacement-yield fit with standard errors", 1e3 * seconds(lambda: fit(stock).depletion_in(2004), 200), 3, "ms"
    )
    record("1000 bootstrap refits", seconds(partial(bootstrap, fit(stock)), 9), 0.3, "s")
    mapped = partial(final_map, Scenario(HarvestRule(), 650), 1500 * grid, 250 * grid)
    record("200 x 200 final-TAC map", 1e3 * seconds(mapped, 100), 10, "ms")


def reading() -> None:
    header, *ages = at_age_rows()[:5]
    for kind, save in (("CSV", delimited), ("xlsx", lambda rows: xlsx({"Data": rows}))):
        costs = []
        for years in (48, 480):
            rows = (
                [str(1700 + year), age, f"{float(n) + year / 7:.4f}", *rest]
                for year in range(years)
                for _, age, n, *rest in ages
            )
            content = save([header, *rows])

            def work(content: bytes = content) -> None:
                read(open_files([("file", content)]), AT_AGE).checked()

            costs.append((seconds(work, 7), peak_megabytes(work)))
        (time, memory), (long_time, long_memory) = costs
        record(
            f"Reading ten times the rows, {kind}: time", long_time / time, 10, "x", f"{1e3 * time:.0f} ms for 192 rows"
        )
        record(
            f"Reading ten times the rows, {kind}: memory",
            long_memory / memory,
            10,
            "x",
            f"{memory:.1f} MB for 192 rows",
        )


def evaluation() -> None:
    # A new seed each time, so that no cache answers.
    rule, seeds = HarvestRule(), count()
    points = datasets.load("omp_table_4")[["alpha", "critical_biomass_kt"]].to_numpy().tolist()

    def run(simulations: int) -> None:
        setup = Setup(simulations=simulations, seed=next(seeds))
        statistics(simulate(setup, draw(setup), rule))

    for name, simulations, work, repeats, target in (
        ("1000 simulations with all statistics", 1000, partial(run, 1000), 50, 20),
        (
            "Table 4's grid at 1000 simulations",
            1000,
            lambda: searches.grid(Setup(seed=next(seeds)), rule, points),
            7,
            500,
        ),
        ("Tuning at 1000 simulations", 1000, lambda: searches.tune(Setup(seed=next(seeds)), rule, 0.15), 7, 300),
        ("100 000 simulations", 100_000, partial(run, 100_000), 3, 3000),
    ):
        numbers = (len(QUANTITIES) + 3 * (YEARS + 2)) * simulations
        time, drawing = seconds(work, repeats), seconds(partial(np.random.default_rng(1).standard_normal, numbers), 15)
        record(name, 1e3 * time, target, "ms", f"{time / drawing:.0f} x drawing its random numbers")
    record("100 000 simulations: peak memory", peak_megabytes(partial(run, 100_000)), 1000, "MB")


def assessments() -> None:
    def refit(series: Series, settings: Settings) -> None:
        if not find_mode(build_model(series, settings)).converged:
            raise RuntimeError("The fit did not converge.")

    for name, series, settings, target in (
        ("Sardine refit, to 2015", shipped_series("sardine"), SardineSettings(), 1),
        ("Anchovy refit, to 2015", shipped_series("anchovy"), AnchovySettings(), 1),
        ("Anchovy refit with length data", simulated_data("anchovy", 1).series, AnchovySettings(), 10),
    ):
        record(name, seconds(partial(refit, series, settings), 5), target, "s")


def word_report() -> None:
    report = standard_report()
    report.items = [item for item in report.items if item.exhibit.figure][:20]
    record("20-chart Word report, starting its browser", seconds(partial(report_document, report), 1), 15, "s")
    record("20-chart Word report, browser kept", seconds(partial(report_document, report), 1), 15, "s")


if __name__ == "__main__":
    for benchmark in (lookups, reading, evaluation, assessments, word_report):
        benchmark()
    finish()
