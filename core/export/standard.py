"""The standard report: each page's main figures and tables at their default settings."""

from dataclasses import replace

from ..assessment.anchovy_settings import AnchovySettings
from ..assessment.fits import assess
from ..assessment.outlook import outlook
from ..assessment.sardine import SardineSettings
from ..assessment.series import shipped_series
from ..catch_ratios import RATIO_PAPER, published_losses, published_shares
from ..charts import (
    anchovy_curves,
    anchovy_published,
    assessment,
    catch_ratios,
    evaluation_published,
    evaluation_runs,
    predation_loss,
    replacement_yield,
    sardine,
    sardine_published,
    sources,
    tac_final,
    tac_lookup,
    tac_tables,
)
from ..evaluation.futures import Setup
from ..evaluation.summary import summarise
from ..exhibit import Exhibit
from ..harvest.lookup import Scenario
from ..harvest.parameters import ADOPTED, PRESETS
from ..meeting.model import Report, ReportItem, Section
from ..replacement_yield.fit import fit
from ..replacement_yield.stock import HORSE_MACKEREL, horse_mackerel
from ..verification.topics import TOPICS, compare

Parts = list[Section | Exhibit]
_OUR_FIT = "Our fit to the published data is not the published assessment. Each item says which of the two it shows."


def _quotas() -> Parts:
    rule, setup = PRESETS[ADOPTED], Setup()
    scenario = Scenario(rule, 650)
    others = {name: replace(scenario, rule=PRESETS[name]) for name in ("CMPg", "CMPh", "CMPi")}
    runs = evaluation_runs.Comparison(setup, rule, summarise(setup, rule), summarise(setup, None))
    columns = {ADOPTED: runs.fished, evaluation_published.NO_CATCH: runs.unfished}
    return [
        Section("The anchovy TAC", "What the harvest rule sets for a given survey result, beside other candidates."),
        tac_lookup.rule_curve(scenario, {}, {}),
        tac_final.final_map(scenario),
        tac_tables.lookup_table(scenario, others, tac_final.TABLE_5A_BIOMASS),
        tac_final.final_lookup_table(scenario, others, tac_final.TABLE_5B_BIOMASS, tac_final.TABLE_5B_RECRUITS),
        Section("Risk and catch under the rule", "The published trade-off comes first, and then our own simulation."),
        evaluation_published.trade_off(),
        evaluation_published.published_map("risk"),
        evaluation_runs.biomass_fan(runs),
        evaluation_runs.predation(runs),
        evaluation_runs.statistics_table(
            setup, rule, {name: (run.outcome, run.statistics) for name, run in columns.items()}
        ),
    ]


def _predators() -> Parts:
    losses = published_losses(RATIO_PAPER)
    north = catch_ratios.Region(losses, published_shares())
    return [
        Section("Predators and catch", "What predators eat against what is caught, for whole stocks and by region."),
        predation_loss.loss_and_catch(losses),
        predation_loss.averages_table(losses, 2000),
        predation_loss.ratio_chart(losses),
        catch_ratios.ratio_chart(north),
        catch_ratios.shares_chart(north),
    ]


def _stocks() -> Parts:
    sardine_series = shipped_series("sardine").through(2009)
    sardine_fit, anchovy_fit = (
        assess(sardine_series, SardineSettings()),
        assess(shipped_series("anchovy"), AnchovySettings()),
    )
    views = (
        assessment.survey_fit,
        assessment.stock_and_recruitment,
        assessment.loss_chart,
        assessment.assumptions_table,
    )
    yields = [fit(horse_mackerel(series)) for series in HORSE_MACKEREL]
    return [
        Section("Sardine assessment", _OUR_FIT),
        *(view(sardine_fit) for view in views),
        sardine_published.runs_table(),
        sardine.outlook_chart(outlook(sardine_series, SardineSettings())),
        Section("Anchovy assessment", _OUR_FIT),
        *(view(anchovy_fit) for view in views),
        anchovy_published.parameter_intervals("spawners_2019"),
        anchovy_curves.published_curves("5"),
        Section(
            "Replacement yield of horse mackerel", "The catch that each stock can replace, from surveys and catches."
        ),
        *(
            view(result)
            for result in yields
            for view in (replacement_yield.fit_chart, replacement_yield.estimates_table)
        ),
    ]


def standard_report() -> Report:
    differences = [
        sources.comparison_table(title, *compare(topic), disagreements_only=True) for topic, title in TOPICS.items()
    ]
    parts = [
        *_quotas(),
        *_predators(),
        *_stocks(),
        Section("Where we differ from the papers", "Each published number that ours does not match, with the reason."),
        *(one for one in differences if len(one.table)),
    ]
    return Report(
        "Shoalboard: standard figures and tables",
        parts=[ReportItem(part) if isinstance(part, Exhibit) else part for part in parts],
    )
