"""What to build for each plan: the MW of each technology, the store, the sites, the cost and the proven bound."""

from typing import Any

from pipelines.drawing.charts import Choice, Rows, Section, Table, dollars, fixed, number, percent
from pipelines.questions.story import plan_to_build
from pipelines.questions.under_lcoe.headline import megawatts

Row = dict[str, Any]
_MOST_SITES = 30


def _label(frontier: Row, plan: Row) -> str:
    if frontier["risk"] == "shortfall":
        return f"Plan {plan['point']}: meets {percent(plan['share_met_target'])}"
    words = [(plan["label"] or "").replace("_", " ")]
    words += [f"${plan['lcoe_usd_per_mwh']:,.2f} per MWh"] if frontier["has_costs"] else [f"mean {plan['mean_pu']:.1%}"]
    return f"Plan {plan['point']}: {', '.join(filter(None, words))}"


def _cost(frontier: Row, plan: Row) -> str:
    if frontier["risk"] == "shortfall":
        per_mwh = f"${plan['cost_usd_per_mwh_served']:,.2f} per MWh served"
    elif frontier["has_costs"]:
        per_mwh = f"${plan['lcoe_usd_per_mwh']:,.2f} per MWh"
    else:
        return ""
    return f"Plan {plan['point']} costs {dollars(plan['annual_cost_usd'], 5)} a year, or {per_mwh}."


def _claim(frontier: Row, plan: Row) -> str:
    """What the solver has ruled out, among the plans that the study allows."""
    if frontier["risk"] == "shortfall":
        return (
            f"no plan meets {percent(plan['share_met_target'])} for less than {dollars(plan['bound_usd'], 5)} a year."
        )
    if frontier["method"] == "critical_line":
        bound_pu = plan["bound_mw"] / plan["capacity_mw"]
        return f"no plan with as high a mean varies by less than {bound_pu:.2%} of its capacity."
    limit, bound, own = plan["lcoe_limit_usd_per_mwh"], number(plan["bound_mw"], 5), number(plan["objective_mw"], 5)
    rivals = f"no plan that costs up to ${limit:,.2f} per MWh" if limit else "no plan at any cost"
    if frontier["risk"] == "variance":
        return f"{rivals} varies by less than {bound} MW. This one varies by {own}."
    measure = "in the blend of firm and mean output" if frontier["mean_weight"] else f"on its {frontier['tail']}"
    return f"{rivals} gives more than {bound} MW {measure}. This one gives {own}."


def _proof(frontier: Row, plan: Row) -> str:
    if plan["gap"] is None:
        return "No bound is proven for this plan."
    left = f"At most {plan['gap']:.2%} is left to gain." if plan["gap"] >= 5e-5 else "Nothing is left to gain."
    return f"On the set “{frontier['scenario_set']}”, it is proven that {_claim(frontier, plan)} {left}"


def _count(units: float | None) -> str:
    return "" if not units else f"{units:,.0f}" if float(units).is_integer() else number(units)


def _millions(usd: float | None) -> str:
    return number(usd / 1e6) if usd else ""


def _fleet(frontier: Row, plan: Row) -> Table:
    has_mw, cells = frontier["method"] != "critical_line", []
    for technology, mw in megawatts(plan).items():
        sites = [site for site in plan["sites"] if site["technology"] == technology]
        units, usd = (sum(site[key] or 0 for site in sites) for key in ("units", "annual_cost_usd"))
        share = f"{mw / plan['capacity_mw']:.1%}"
        cells.append(
            [technology, number(mw), share, "", _count(units), f"{len(sites):,}", _millions(usd)]
            if has_mw
            else [technology, "", share, "", "", f"{len(sites):,}", ""]
        )
    if plan["storage_mw"] and plan["storage_mwh"]:
        store_usd = plan["annual_cost_usd"] - sum(site["annual_cost_usd"] for site in plan["sites"])
        cells.append(
            ["Store", number(plan["storage_mw"]), "", number(plan["storage_mwh"]), "", "", _millions(store_usd)]
        )
    header = ["Technology", "MW", "Share", "MWh", "Units", "Sites", "M$ a year"]
    return Table.of_columns({title: [row[i] for row in cells] for i, title in enumerate(header)})


def _place(site: Row) -> str:
    if site["latitude"] is None:
        return ""
    north, east = site["latitude"], site["longitude"]
    return f"{abs(north):.3f}°{'N' if north >= 0 else 'S'}\N{NO-BREAK SPACE}{abs(east):.3f}°{'E' if east >= 0 else 'W'}"


def _sites(frontier: Row, sites: Rows) -> Table:
    if frontier["method"] == "critical_line":
        sizes = {"Share": [f"{site['share']:.2%}" for site in sites]}
    else:
        sizes = {
            "MW": [number(site["capacity_mw"]) for site in sites],
            "Units": [_count(site["units"]) for site in sites],
            "Already built": [_count(site["built_units"]) for site in sites],
        }
    at_sea = [site if (site["depth_m"] or 0) > 0 else {} for site in sites]
    facts = {
        "Technology": [site["technology"] for site in sites],
        "Place": [_place(site) for site in sites],
        "Zone": [site["zone"] or "" for site in sites],
        "Capacity factor": [fixed(site["mean_capacity_factor"], ".1%") for site in sites],
        "Depth, m": [fixed(site.get("depth_m"), ",.0f") for site in at_sea],
        "To shore, km": [fixed(site["distance_to_shore_km"], ",.0f") for site in sites],
    }
    return Table.of_columns({"Site": [site["site_id"] for site in sites]} | sizes | facts)


def _parts(frontier: Row, plan: Row) -> list[str | Table]:
    sites, rest = plan["sites"][:_MOST_SITES], plan["sites"][_MOST_SITES:]
    parts: list[str | Table] = [
        f"{_cost(frontier, plan)} {_proof(frontier, plan)}".strip(),
        _fleet(frontier, plan),
        _sites(frontier, sites),
    ]
    if rest:
        share = sum(site["share"] for site in rest)
        parts.append(
            f"{len(rest):,} smaller sites hold the other {share:.1%}. The table frontier_allocations has them."
        )
    return parts


def what_to_build(found: Rows) -> Section:
    section = Section("What to build")
    for frontier in [frontier for frontier in found if frontier["plans"]]:
        name = frontier["frontier"]
        plans = {plan["point"]: (_label(frontier, plan), _parts(frontier, plan)) for plan in frontier["plans"]}
        section.parts.append(Choice(name, f"frontier {name}", plans, plan_to_build(frontier)["point"]))
    if section.parts:
        section.parts.append(
            "Plans that are nearly as good can use quite different sites, so read a list as one good choice. A site's "
            "capacity factor leaves out the wakes that grow with its turbines."
        )
    return section
