"""Present values in a system's first year, by the conventions of Temoa (Hunter and others, 2013).

Each year's costs fall due as it begins. Rates are shares a year.
"""

from pipelines.expand.system import Process, System


def _annuity(rate: float, years: float) -> float:
    """The present value of 1 paid at the end of each year."""
    return (1 - (1 + rate) ** -years) / rate if rate else years


def discounted_years(system: System, start: int, years: float) -> float:
    """The present value of 1 a year from the year `start`, for as many of `years` as lie within the plan."""
    rate = system.discount_rate
    return (1 + rate) ** (min(system.periods) - start + 1) * _annuity(rate, min(years, system.end_year - start))


def capital_usd_per_mw(system: System, process: Process) -> float:
    """The present cost of building one MW.

    It is paid by a loan at the technology's own rate, whose present value is spread evenly over the life of the plant.
    The years of that life beyond the plan are not charged.
    """
    rate = system.discount_rate
    loan = _annuity(rate, process.loan_years) / _annuity(process.loan_rate, process.loan_years)
    yearly_usd = process.capex_usd_per_mw * loan / _annuity(rate, process.life_years)
    return yearly_usd * discounted_years(system, process.vintage, process.life_years)


def fixed_usd_per_mw(system: System, process: Process, period: int) -> float:
    """The present cost of keeping one MW for the part of a period that it lives through."""
    years = system.life_share(process, period) * system.periods[period]
    return process.terms[period].fixed_usd_per_mw_year * discounted_years(system, period, years)
