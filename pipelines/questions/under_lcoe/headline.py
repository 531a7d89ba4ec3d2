"""Sentences on a frontier under LCOE: what to expect, what it costs, and whether paying more is shown to help."""

from typing import TYPE_CHECKING, NamedTuple

from pipelines.drawing.charts import Rows
from pipelines.drawing.units import Unit
from pipelines.questions.story import Row
from warehouse.errors import listed

if TYPE_CHECKING:
    from pipelines.questions.under_lcoe.story import LcoeStory


class Verdict(NamedTuple):
    of_one: str
    of_several: str


VERDICTS = {
    "real": Verdict("is real", "are real"),
    "unproven": Verdict("may be chance", "may be chance"),
    "within_gap": Verdict("is within the solver's gap", "are within the solver's gap"),
    "reverses": Verdict("reverses on unseen years", "reverse on unseen years"),
    "no_gain": Verdict("gains nothing", "gain nothing"),
    "untested": Verdict("is untested on unseen years", "are untested on unseen years"),
}


def band(row: Row, column: str, unit: Unit, form: str = "") -> str:
    """The 90% band on a column, as text; empty if there is none."""
    ends = [row[f"{column}_p05"], row[f"{column}_p95"]]
    if None in ends:
        return ""
    return " to ".join(unit.fixed(end, form) if form else unit.cell(end) for end in ends)


def firm_output(story: "LcoeStory", plan: Row) -> str:
    """The expected figure with its band, or else the promise. Without costs, as a share."""
    column = "expected_cvar_mw" if story.has_expected else "cvar_mw"
    if story.has_costs:
        text = story.units.power.text(plan[column])
        ends = band(plan, column, story.units.power)
    else:
        columns = (column, f"{column}_p05", f"{column}_p95")
        shares = {key: None if plan[key] is None else plan[key] / plan["capacity_mw"] for key in columns}
        text = f"{shares[column]:.1%} of its capacity"
        ends = band(shares, column, Unit(""), ".1%")
    return f"{text} (90% band: {ends})" if story.has_expected else text


def first_plan(story: "LcoeStory") -> str:
    plan = story.plans[0]
    output = firm_output(story, plan)
    if story.has_costs:
        fleet = f"the cheapest fleet of {story.units.power.text(plan['capacity_mw'])}"
        then = f"It costs {story.cost_per_mwh(plan)}."
    else:
        fleet = "the most productive plan" if len(story.plans) > 1 else "the plan"
        then = f"Over all the time it averages {plan['mean_pu']:.1%}."
    if story.has_expected:
        return f"In “{story.name}”, expect {fleet} to give {output} on the {story.tail} of years to come. {then}"
    return f"In “{story.name}”, {fleet} gives {output} on the {story.tail} that it was fitted to. {then}"


def best_plan(story: "LcoeStory", first: Row, best: Row) -> str:
    gives = "should give" if story.has_expected else "gives"
    text = f"The {story.best_word}, plan {best['point']}, {gives} {firm_output(story, best)}"
    if not story.has_costs:
        return f"{text}, and averages {best['mean_pu']:.1%}."
    rise = best["lcoe_usd_per_mwh"] / first["lcoe_usd_per_mwh"] - 1
    return f"{text} for {story.cost_per_mwh(best)}, which is {rise:.1%} more."


def gains(story: "LcoeStory", first: Row, best: Row) -> list[str]:
    """On the best plan's gain in firm output over the first, and on the steps between them."""
    sentences = [
        _whole_gain(comparison, story.units.power)
        for comparison in story.comparisons
        if comparison["point"] == best["point"] and comparison["compared_with_point"] == first["point"]
    ]
    if len(story.steps) > 1:
        sentences.append(_steps(story.steps))
    return sentences


def _whole_gain(gain: Row, power: Unit) -> str:
    if gain["verdict"] == "no_gain":
        return "It is no firmer."
    text = f"Its gain over plan {gain['compared_with_point']} {VERDICTS[gain['verdict']].of_one}"
    figures = []
    for column, words in (("expected_gain_mw", "expected"), ("holdout_gain_mw", "on held-out years")):
        if gain[column] is None:
            continue
        figure = f"{power.text(gain[column], sign='+')} {words}"
        ends = band(gain, column, power)
        figures.append(f"{figure} ({ends})" if ends else figure)
    return f"{text}: {', and '.join(figures)}." if figures else f"{text}."


def _steps(steps: Rows) -> str:
    if len({step["verdict"] for step in steps}) == 1:
        return f"Each of the {len(steps)} steps up in cost {VERDICTS[steps[0]['verdict']].of_one}."
    parts = []
    for name, verdict in VERDICTS.items():
        points = [step["point"] for step in steps if step["verdict"] == name]
        if len(points) == 1:
            parts.append(f"that to plan {points[0]} {verdict.of_one}")
        elif points:
            parts.append(f"those to plans {listed(points, 10)} {verdict.of_several}")
    return f"Of the {len(steps)} steps up in cost, {'; '.join(parts)}."
