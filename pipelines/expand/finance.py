"""Present values in a system's first year, by the conventions of Temoa (Hunter and others, 2013).

Each year's costs fall due as it begins, or from Temoa 3.1 on as it ends. Rates are shares a year.
"""

from pipelines.expand.system import Process, System


def _annuity(rate: float, years: float) -> float:
    """The present value of 1 paid at the end of each year."""
    return (1 - (1 + rate) ** -years) / rate if rate else years


def discounted_years(system: System, start: int, years: float) -> float:
    """The present value of 1 a year from the year `start`, for as many of `years` as lie within the plan."""
    rate = system.discount_rate
    lead_years = min(system.periods) - start
    if not system.conventions.pays_in_arrears:
        lead_years += 1
    return (1 + rate) ** lead_years * _annuity(rate, min(years, system.end_year - start))


def capital_usd_per_mw(system: System, process: Process) -> float:
    """The present cost of building one MW.

    It is paid by a loan at the technology's own rate, whose present value is spread evenly over the life of the plant.
    The years of that life beyond the plan are not charged. Temoa 3 instead charges the payments that fall within it.
    """
    rate = system.discount_rate
    conventions = system.conventions
    payment_usd = process.capex_usd_per_mw / _annuity(process.loan_rate, process.loan_years)
    if not conventions.spreads_loans:
        return payment_usd * discounted_years(system, process.vintage, process.loan_years)
    payments = int(process.loan_years) if conventions.pays_in_arrears and rate else process.loan_years
    loan_usd = payment_usd * _annuity(rate, payments)
    if process.survival:  # each year of its life bears the loan by the share that is left
        worths = [share * (1 + rate) ** -age for age, share in enumerate(process.survival)]
        within = sum(worths[: system.end_year - process.vintage]) / sum(worths)
        return loan_usd * within * (1 + rate) ** (min(system.periods) - process.vintage)
    return loan_usd / _annuity(rate, process.life_years) * discounted_years(system, process.vintage, process.life_years)


def standing_years(system: System, process: Process, period: int) -> float:
    """The present value of 1 a year for the part of a period that a process lives through."""
    share = system.life_share(process, period)
    years = system.periods[period]
    if system.conventions.ends_fixed_costs:
        return discounted_years(system, period, share * years)
    return share * discounted_years(system, period, years)


def running_years(system: System, process: Process, period: int) -> float:
    """The present value of 1 a year for the years of a period in which a process pays to run."""
    if system.conventions.ends_variable_costs:
        return standing_years(system, process, period)
    return discounted_years(system, period, system.periods[period])


def fixed_usd_per_mw(system: System, process: Process, period: int) -> float:
    """The present cost of keeping one MW for the part of a period that it lives through."""
    return process.terms[period].fixed_usd_per_mw_year * standing_years(system, process, period)
