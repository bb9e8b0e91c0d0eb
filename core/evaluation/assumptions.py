"""What the reconstruction assumes where the papers print nothing."""

from dataclasses import dataclass

from ..errors import InputError
from ..harvest.parameters import Parameter
from ..text import number

ASSUMPTIONS = {
    "november_cv": Parameter("November survey CV", 2, 0.01),
    "recruit_cv": Parameter("Recruit survey CV", 2, 0.01),
    "acoustic_sd": Parameter("Additional acoustic error (published)", 2, 0.01),
    "survey_start": Parameter("Recruit survey start (months after 1 May)", 2.5, 0.1),
    "serial_correlation": Parameter("Recruitment serial correlation", 0.95, 0.05, low=-0.95),
    "adult_share": Parameter("Share of initial TAC caught as age 1", 1, 0.025),
    "early_share": Parameter("Share of initial TAC caught as early recruits", 1, 0.025),
    "most_caught": Parameter("Largest share of an age that a pulse takes", 1, 0.05),
    "maturity_age1": Parameter("Maturity at age 1", 1, 0.01),
    "maturity_age2": Parameter("Maturity at age 2", 1, 0.01),
    "weight_age3": Parameter("November weight at age 3 (g)", 100, 0.1, low=1),
    "weight_age4": Parameter("November weight at age 4+ (g)", 100, 0.1, low=1),
    "survey_2019": Parameter("November 2019 survey (kt)", 20_000, 10),
    "tac_2020": Parameter("TAC for 2020 (kt)", 5000, 5),
    "initial_tac_2021": Parameter("Initial TAC for 2021 (kt, published)", 5000, 5),
    "steepness_with_capacity": Parameter("Correlation: steepness, capacity", 0.95, 0.05, low=-0.95),
    "bias_with_bias": Parameter("Correlation: the two survey biases", 0.95, 0.05, low=-0.95),
    "bias_with_start": Parameter("Correlation: November bias, 2019 spawners", 0.95, 0.05, low=-0.95),
    "bias_with_threshold": Parameter("Correlation: November bias, risk threshold", 0.95, 0.05, low=-0.95),
}
CALIBRATED = {
    "adult_share": (0.2, 0.1, 0.4),
    "maturity_age1": (0.83, 0.7, 0.95),
    "steepness_with_capacity": (-0.3, -0.8, 0.0),
}
"""Fitted to Table 3's no-catch and CMPg columns by `benchmarks/calibration.py`: each one's start and allowed range."""


@dataclass(frozen=True)
class Assumptions:
    november_cv: float = 0.17
    recruit_cv: float = 0.2
    acoustic_sd: float = 0.197
    survey_start: float = 0.6
    serial_correlation: float = 0.0
    adult_share: float = 0.14
    early_share: float = 0.125
    most_caught: float = 0.95
    maturity_age1: float = 0.7
    maturity_age2: float = 0.99
    weight_age3: float = 15.5
    weight_age4: float = 15.8
    survey_2019: float = 838.0
    tac_2020: float = 285.0
    initial_tac_2021: float = 299.7
    steepness_with_capacity: float = -0.79
    bias_with_bias: float = 0.6
    bias_with_start: float = -0.4
    bias_with_threshold: float = -0.3

    def __post_init__(self) -> None:
        for name, parameter in ASSUMPTIONS.items():
            parameter.check(getattr(self, name))
        if self.adult_share + self.early_share > 1:
            raise InputError("The two shares of the initial TAC add up to more than the whole of it.")

    def changes(self) -> dict[str, str]:
        usual = vars(Assumptions())
        return {ASSUMPTIONS[name].label: number(value) for name, value in vars(self).items() if value != usual[name]}
