"""The standard report: each page's main figures and tables at their default settings."""

from dataclasses import replace

from .. import predation
from ..assessment.anchovy_settings import AnchovySettings
from ..assessment.fits import assess
from ..assessment.outlook import outlook
from ..assessment.sardine import SardineSettings
from ..assessment.series import shipped_series
from ..catch_ratios import RATIO_PAPER, published_losses, published_shares
from ..charts import (
    anchovy_published,
    assessment,
    catch_ratios,
    evaluation_published,
    evaluation_runs,
    predation_calculator,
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
from ..meeting.model import Report, ReportItem
from ..replacement_yield.fit import fit
from ..replacement_yield.stock import HORSE_MACKEREL, horse_mackerel
from ..verification.topics import TOPICS, compare


def _quotas() -> list[Exhibit]:
    rule, setup = PRESETS[ADOPTED], Setup()
    scenario = Scenario(rule, 650)
    others = {name: replace(scenario, rule=PRESETS[name]) for name in ("CMPg", "CMPh", "CMPi")}
    runs = evaluation_runs.Comparison(setup, rule, summarise(setup, rule), summarise(setup, None))
    columns = {ADOPTED: runs.fished, evaluation_published.NO_CATCH: runs.unfished}
    return [
        tac_lookup.rule_curve(scenario, {}, {}),
        tac_final.final_map(scenario),
        tac_tables.lookup_table(scenario, others, tac_final.TABLE_5A_BIOMASS),
        tac_final.final_lookup_table(scenario, others, tac_final.TABLE_5B_BIOMASS, tac_final.TABLE_5B_RECRUITS),
        evaluation_published.trade_off(),
        evaluation_published.published_map("risk"),
        evaluation_runs.biomass_fan(runs),
        evaluation_runs.predation(runs),
        evaluation_runs.statistics_table(
            setup, rule, {name: (run.outcome, run.statistics) for name, run in columns.items()}
        ),
    ]


def _predators() -> list[Exhibit]:
    losses = published_losses(RATIO_PAPER)
    north = catch_ratios.Region(losses, published_shares())
    example = predation_calculator.Calculation(
        predation.cohort_fates(predation.example()), predation_calculator.ILLUSTRATIVE, {}
    )
    return [
        predation_loss.loss_and_catch(losses),
        predation_loss.averages_table(losses, 2000),
        predation_calculator.fates_chart(example, 1),
        predation_loss.ratio_chart(losses),
        catch_ratios.ratio_chart(north),
        catch_ratios.shares_chart(north),
    ]


def _stocks() -> list[Exhibit]:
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
        *(view(sardine_fit) for view in views),
        sardine_published.runs_table(),
        sardine.outlook_chart(outlook(sardine_series, SardineSettings())),
        *(view(anchovy_fit) for view in views),
        anchovy_published.parameter_intervals("spawners_2019"),
        anchovy_published.published_curves("5"),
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
    exhibits = [*_quotas(), *_predators(), *_stocks(), *(one for one in differences if len(one.table))]
    return Report("Shoalboard: standard figures and tables", items=[ReportItem(exhibit) for exhibit in exhibits])
