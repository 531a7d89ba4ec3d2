"""What can be wrong with a frontier's export link, or is assumed of it."""

from dataclasses import replace

import numpy as np

from pipelines.core.plans import Plans
from pipelines.core.series import Series
from pipelines.questions.firm.keys import MOST_OVERBUILD, FirmKeys
from pipelines.questions.fleet import Fleet
from pipelines.questions.judging import Sets
from warehouse.errors import listed
from warehouse.progress import Tracker

_LONGEST_FAIR_STEP_HOURS = 3
_MOST_HIDDEN_SHARE = 0.005  # of all output
_USUAL_USD_PER_MW = (1_000, 1_000_000)  # a year. de Faria's cables cost 25,000 to 100,000.


def check_hubs(fleet: Fleet[FirmKeys]) -> None:
    if all(row["link_cost_usd"] is None for row in fleet.link_sites):
        problem = "none of the `export_cables` carries it to the shore from any site"
        raise fleet.error("link", problem, "Add a table of DC cables, or give the link an `annual_cost_usd`.")


def has_own_cost(fleet: Fleet[FirmKeys]) -> bool:
    assert fleet.keys.link
    return fleet.keys.link.annual_cost_usd is not None or any(row["cable"] for row in fleet.link_sites)


def note_costs(fleet: Fleet[FirmKeys], title: str, tracker: Tracker) -> None:
    link = fleet.keys.link
    assert link
    if not fleet.sites.have_costs:
        return
    if not has_own_cost(fleet):
        cables = "list `export_cables` on a technology" if fleet.keys.one_hub else "use `one_hub` with `export_cables`"
        tracker.note(
            "export_link_assumed",
            f"{title}: its link has no cost, so each unit keeps its own cost of export. Give the link an "
            f"`annual_cost_usd`, or {cables}.",
        )
        return
    if link.annual_cost_usd and not _USUAL_USD_PER_MW[0] <= link.annual_cost_usd / link.mw <= _USUAL_USD_PER_MW[1]:
        tracker.note(
            "export_link_cost",
            f"{title}: its link costs ${link.annual_cost_usd / link.mw:,.6g} a year for each MW, and real ones cost "
            "about $50,000. `annual_cost_usd` is for the whole link, in dollars a year.",
        )
    replaced = {
        site.technology
        for site, row in zip(fleet.sites.each, fleet.link_sites, strict=True)
        if row["replaced_cost_usd"]
    }
    whole = [f"'{name}'" for name in fleet.sites.technologies if name not in replaced]
    if whole:
        tracker.note(
            "export_link_assumed",
            f"{title}: no part of the costs of {listed(whole)} is known to be for export, so they stay whole beside "
            "the link's. If they cover export, it is counted twice.",
        )


def note_size(fleet: Fleet[FirmKeys], plans: Plans, title: str, tracker: Tracker) -> None:
    """Warn of plans that would be larger, if the search allowed that by default."""
    keys = fleet.keys
    assert keys.link
    if keys.max_total_mw != MOST_OVERBUILD * keys.link.mw:
        return
    is_full = plans.capacity_mw.sum(axis=1) > keys.max_total_mw - fleet.sites.unit_mw.max()
    if is_full.any():
        tracker.note(
            "export_link_assumed",
            f"{title}: point {listed(np.array(plans.numbers)[is_full])} has {MOST_OVERBUILD} times the link's rating, "
            "which is the most that a fleet without a size may have. `limits: {max_mw: MW}` sets another.",
        )


def _shares_curtailed(plans: Plans, series: Series) -> np.ndarray:
    output_mw = replace(plans, link_mw=None).output_mw(series)
    return np.maximum(output_mw - plans.link_mw, 0).sum(axis=1) / np.maximum(output_mw.sum(axis=1), 1e-9)


def note_hidden_curtailment(plans: Plans, sets: Sets, title: str, tracker: Tracker) -> None:
    """A mean can lie under the rating although some of its hours do not. A finer set shows by how much."""
    own = sets.every[sets.own]
    if own.step_hours <= _LONGEST_FAIR_STEP_HOURS or not (plans.capacity_mw.sum(axis=1) > plans.link_mw).any():
        return
    means = "daily means" if own.step_hours == 24 else f"means of {own.step_hours} hours"
    finest = min(sets.every.values(), key=lambda series: (series.step_hours, -len(series)))
    if finest.step_hours > _LONGEST_FAIR_STEP_HOURS:
        tracker.note(
            "hidden_curtailment",
            f"{title} curtails {means}, which hide the hours above the link's rating. So its energy may be too high, "
            "and its LCOE too low. Plan on a set such as `{method: history, step_hours: 1}`; `window_days: 1` keeps "
            "its firm output that of days.",
        )
        return
    seen = _shares_curtailed(plans, sets.every[sets.real])
    true = _shares_curtailed(plans, finest)
    worst = int(np.argmax(true - seen))
    if true[worst] - seen[worst] > _MOST_HIDDEN_SHARE:
        tracker.note(
            "hidden_curtailment",
            f"{title} curtails {means}. Plan {plans.numbers[worst]} loses {seen[worst]:.1%} of its output on those, "
            f"but {true[worst]:.1%} on the set '{finest.name}'. Plan on that set; `window_days: 1` keeps its firm "
            "output that of days.",
        )
