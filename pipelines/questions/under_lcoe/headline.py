"""A frontier's answer in a few sentences: what to expect, what it costs, and whether paying more is shown to help."""

from collections import defaultdict
from typing import Any

from pipelines.drawing.charts import dollars, number, percent
from pipelines.questions.story import SMALLEST_GAIN, best_plan, is_tested, plan_to_build
from warehouse.errors import listed

Row = dict[str, Any]
# What is said of one step, and of several.
VERDICTS = {
    "real": ("is real", "are real"),
    "unproven": ("may be chance", "may be chance"),
    "within_gap": ("is within the solver's gap", "are within the solver's gap"),
    "reverses": ("reverses on unseen years", "reverse on unseen years"),
    "no_gain": ("gains nothing", "gain nothing"),
    "untested": ("is untested on unseen years", "are untested on unseen years"),
}


def band(row: Row, column: str, form: str = "") -> str:
    """The 90% band on a column, as text; empty if there is none."""
    ends = [row[f"{column}_p05"], row[f"{column}_p95"]]
    if None in ends:
        return ""
    return " to ".join(format(end, form) if form else number(end) for end in ends)


def _firm(frontier: Row, plan: Row) -> str:
    """A plan's firm output: the expected figure with its band, or else the promise. Without costs, as a share."""
    column = "expected_cvar_mw" if frontier["has_expected"] else "cvar_mw"
    if frontier["has_costs"]:
        text, ends = f"{number(plan[column])} MW", band(plan, column)
    else:
        shares = {
            key: plan[key] and plan[key] / plan["capacity_mw"] for key in (column, f"{column}_p05", f"{column}_p95")
        }
        text, ends = f"{shares[column]:.1%} of its capacity", band(shares, column, ".1%")
    return f"{text} (90% band: {ends})" if frontier["has_expected"] else text


def _first_plan(frontier: Row) -> str:
    name, first, tail = f"“{frontier['frontier']}”", frontier["plans"][0], frontier["tail"]
    if frontier["has_costs"]:
        fleet = f"the cheapest fleet of {number(first['capacity_mw'])} MW"
        then = f"It costs ${first['lcoe_usd_per_mwh']:,.2f} per MWh."
    else:
        fleet = "the most productive plan" if len(frontier["plans"]) > 1 else "the plan"
        then = f"Over all the time it averages {first['mean_pu']:.1%}."
    if frontier["has_expected"]:
        return f"In {name}, expect {fleet} to give {_firm(frontier, first)} on the {tail} of years to come. {then}"
    return f"In {name}, {fleet} gives {_firm(frontier, first)} on the {tail} that it was fitted to. {then}"


def _best_plan(frontier: Row, first: Row, best: Row) -> str:
    which = "steadiest" if frontier["risk"] == "variance" else "firmest"
    text = f"The {which}, plan {best['point']}, {'should give' if frontier['has_expected'] else 'gives'} "
    text += _firm(frontier, best)
    if not frontier["has_costs"]:
        return f"{text}, and averages {best['mean_pu']:.1%}."
    rise = best["lcoe_usd_per_mwh"] / first["lcoe_usd_per_mwh"] - 1
    text += f" for ${best['lcoe_usd_per_mwh']:,.2f} per MWh, which is {rise:.1%} more."
    if frontier["risk"] == "variance":
        text += f" It varies by {number(best['std_mw'])} MW in place of {number(first['std_mw'])}."
    return text


def _whole_gain(gain: Row) -> str:
    if gain["verdict"] == "no_gain":
        return "It is no firmer."
    text = f"Its gain over plan {gain['compared_with_point']} {VERDICTS[gain['verdict']][0]}"
    figures = [
        f"{number(gain[column], sign='+')} MW {words}" + (f" ({ends})" if (ends := band(gain, column)) else "")
        for column, words in (("expected_gain_mw", "expected"), ("holdout_gain_mw", "on held-out years"))
        if gain[column] is not None
    ]
    return f"{text}: {', and '.join(figures)}." if figures else f"{text}."


def _steps(steps: list[Row]) -> str:
    if len({step["verdict"] for step in steps}) == 1:
        return f"Each of the {len(steps)} steps up in cost {VERDICTS[steps[0]['verdict']][0]}."
    parts = []
    for verdict, (one, several) in VERDICTS.items():
        if points := [step["point"] for step in steps if step["verdict"] == verdict]:
            parts.append(
                f"that to plan {points[0]} {one}"
                if len(points) == 1
                else f"those to plans {listed(points, 10)} {several}"
            )
    return f"Of the {len(steps)} steps up in cost, {'; '.join(parts)}."


def megawatts(plan: Row) -> dict[str, float]:
    """The MW of each technology in a plan, largest first."""
    totals: dict[str, float] = defaultdict(float)
    for site in plan["sites"]:
        totals[site["technology"]] += site["capacity_mw"]
    return dict(sorted(totals.items(), key=lambda total: -total[1]))


def _mix(frontier: Row, plan: Row) -> str:
    """A plan's technologies and its largest site, as the object of a sentence."""
    parts = [
        f"{mw / plan['capacity_mw']:.0%} {name}"
        if frontier["method"] == "critical_line"
        else f"{number(mw)} MW of {name}"
        for name, mw in megawatts(plan).items()
    ]
    if not parts:
        return "no fleet"
    largest, *others = plan["sites"]
    where = f"{len(others) + 1:,} sites, of which the largest is " if others else ""
    mix = " and ".join(filter(None, [", ".join(parts[:-1]), parts[-1]]))
    return f"{mix} at {where}{largest['site_id']}"


def _supply(frontier: Row) -> str:
    first, last = frontier["plans"][0], frontier["plans"][-1]

    def cost(plan: Row) -> str:
        return f"{dollars(plan['annual_cost_usd'])} a year, or ${plan['cost_usd_per_mwh_served']:,.2f} per MWh served"

    text = (
        f"In “{frontier['frontier']}”, meeting {percent(first['share_met_target'])} of the demand costs {cost(first)}."
    )
    if last is not first:
        text += f" Meeting {percent(last['share_met_target'])} costs {cost(last)}."
    has_store = last["storage_mw"] > 0 and last["storage_mwh"] > 0
    store = (
        f"a store of {number(last['storage_mw'])} MW and {number(last['storage_mwh'])} MWh" if has_store else "no store"
    )
    text += f" That takes {store}, and {_mix(frontier, last)}."
    if last["last_percent_usd_per_mwh"]:
        text += f" The last step up costs ${last['last_percent_usd_per_mwh']:,.0f} for each further MWh."
    if last["worst_year_share_met"] is not None and percent(last["worst_year_share_met"]) != percent(last["share_met"]):
        text += f" In its worst year that plan meets {percent(last['worst_year_share_met'])}."
    if last["holdout_share_met"] is not None:
        text += f" On years that it has not seen, it meets {percent(last['holdout_share_met'])}."
    return text


def _advice(frontier: Row) -> str:
    """Which plan to build, and what it has."""
    plan = plan_to_build(frontier)
    name, mix = f"plan {plan['point']}", _mix(frontier, plan)
    if not is_tested(frontier) or plan["point"] == best_plan(frontier)["point"]:
        return f"{name.capitalize()} has {mix}."
    if plan["point"] == frontier["plans"][0]["point"]:
        return f"No dearer plan is shown to be worth more than {name}, which has {mix}."
    return (
        f"Paying more is shown to help as far as {name}: {_firm(frontier, plan)} for "
        f"${plan['lcoe_usd_per_mwh']:,.2f} per MWh. It has {mix}."
    )


def _gains(frontier: Row, first: Row, best: Row) -> list[str]:
    if frontier["risk"] == "cvar" and abs(best["cvar_mw"] - first["cvar_mw"]) < SMALLEST_GAIN * first["cvar_mw"]:
        return ["The plans are practically the same."]
    ends = (best["point"], first["point"])
    whole = [_whole_gain(c) for c in frontier["comparisons"] if (c["point"], c["compared_with_point"]) == ends]
    steps = [c for c in frontier["comparisons"] if c["is_step"]]
    return [*whole, _steps(steps)] if len(steps) > 1 else whole


def headline(frontier: Row) -> str:
    if not frontier["plans"]:
        lacks = "that much of the demand" if frontier["risk"] == "shortfall" else "its limits"
        return f"No plan of “{frontier['frontier']}” meets {lacks}."
    if frontier["risk"] == "shortfall":
        return _supply(frontier)
    first, best, sentences = frontier["plans"][0], best_plan(frontier), [_first_plan(frontier)]
    if best["point"] != first["point"]:
        sentences.append(_best_plan(frontier, first, best))
        sentences += _gains(frontier, first, best) if frontier["has_costs"] else []
    elif frontier["has_costs"] and len(frontier["plans"]) > 1:
        sentences.append("No dearer plan here does better.")
    return " ".join([*sentences, _advice(frontier)])
