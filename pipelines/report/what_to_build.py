"""What to build for each plan: the MW of each technology, the store, the sites, the cost and the proven bound."""

from pipelines.drawing.charts import Choice, Rows, Section, Table, fixed, number
from pipelines.questions.story import Row, Story, megawatts

_MOST_SITES = 30


def _cost(story: Story, plan: Row) -> str:
    per_mwh = story.cost_per_mwh(plan)
    if per_mwh is None:
        return ""
    return f"Plan {plan['point']} costs {story.units.money(plan['annual_cost_usd'], 5)} a year, or {per_mwh}."


def _proof(story: Story, plan: Row) -> str:
    if plan["gap"] is None:
        return "No bound is proven for this plan."
    left = f"At most {plan['gap']:.2%} is left to gain." if plan["gap"] >= 5e-5 else "Nothing is left to gain."
    return f"On the set “{story.frontier['scenario_set']}”, it is proven that {story.claim(plan)} {left}"


def _count(units: float | None) -> str:
    if not units:
        return ""
    return f"{units:,.0f}" if float(units).is_integer() else number(units)


def _fleet(story: Story, plan: Row) -> Table:
    power = story.units.power
    energy = story.units.energy
    budget = story.units.budget
    yearly = f"{budget} a year"
    lines = []
    for technology, mw in megawatts(plan).items():
        sites = [site for site in plan["sites"] if site["technology"] == technology]
        line = {"Technology": technology, "Share": f"{mw / plan['capacity_mw']:.1%}", "Sites": f"{len(sites):,}"}
        if story.has_units:
            line[power.name] = power.cell(mw)
            line["Units"] = _count(sum(site["units"] or 0 for site in sites))
            line[yearly] = budget.cell(sum(site["annual_cost_usd"] or 0 for site in sites) or None)
        lines.append(line)
    for part in story.other_parts(plan):
        sizes = {power.name: power.cell(part.mw), energy.name: energy.cell(part.mwh)}
        lines.append({"Technology": part.name, yearly: budget.cell(part.annual_cost_usd or None)} | sizes)
    header = ("Technology", power.name, "Share", energy.name, "Units", "Sites", yearly)
    return Table.of_columns({title: [line.get(title, "") for line in lines] for title in header})


def _place(site: Row) -> str:
    if site["latitude"] is None:
        return ""
    north = site["latitude"]
    east = site["longitude"]
    return f"{abs(north):.3f}°{'N' if north >= 0 else 'S'}\N{NO-BREAK SPACE}{abs(east):.3f}°{'E' if east >= 0 else 'W'}"


def _sites(story: Story, sites: Rows) -> Table:
    if not story.has_units:
        sizes = {"Share": [f"{site['share']:.2%}" for site in sites]}
    else:
        sizes = {
            story.units.power.name: [story.units.power.cell(site["capacity_mw"]) for site in sites],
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


def _parts(story: Story, plan: Row) -> list[str | Table]:
    sites = plan["sites"][:_MOST_SITES]
    rest = plan["sites"][_MOST_SITES:]
    parts: list[str | Table] = [
        f"{_cost(story, plan)} {_proof(story, plan)}".strip(),
        _fleet(story, plan),
    ]
    if sites:
        parts.append(_sites(story, sites))
    if rest:
        share = sum(site["share"] for site in rest)
        parts.append(
            f"{len(rest):,} smaller sites hold the other {share:.1%}. The table frontier_allocations has them."
        )
    return parts


def what_to_build(stories: list[Story]) -> Section:
    section = Section("What to build, site by site")
    for story in stories:
        if story.plans:
            plans = {
                plan["point"]: (f"Plan {plan['point']}: {story.label(plan)}", _parts(story, plan))
                for plan in story.plans
            }
            section.parts.append(Choice(story.name, plans, story.plan_to_build()["point"]))
    if section.parts:
        section.parts.append(
            "Plans that are nearly as good can use quite different sites, so read a list as one good choice. A site's "
            "capacity factor leaves out the wakes that grow with its turbines."
        )
    return section
