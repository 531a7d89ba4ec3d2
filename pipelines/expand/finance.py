"""Present values in a system's first year, by Temoa's conventions: each year's costs fall due as it begins."""

from pipelines.expand.system import Process, System


def _annuity(rate: float, years: float) -> float:
    """The present value of 1 paid at the end of each year."""
    return (1 - (1 + rate) ** -years) / rate if rate else years


def discounted_years(system: System, start: int, years: float) -> float:
    """The present value of 1 a year, for as many of these years as lie within the plan."""
    rate = system.discount_rate
    return (1 + rate) ** (min(system.periods) - start + 1) * _annuity(rate, min(years, system.end_year - start))


def capital_usd_per_mw(system: System, process: Process) -> float:
    """A loan at the technology's own rate, spread over its life. The years beyond the plan are not charged."""
    rate = system.discount_rate
    loan = _annuity(rate, process.loan_years) / _annuity(process.loan_rate, process.loan_years)
    yearly_usd = process.capex_usd_per_mw * loan / _annuity(rate, process.life_years)
    return yearly_usd * discounted_years(system, process.vintage, process.life_years)


def fixed_usd_per_mw(system: System, process: Process, period: int) -> float:
    years = system.life_share(process, period) * system.periods[period]
    return process.terms[period].fixed_usd_per_mw_year * discounted_years(system, period, years)
