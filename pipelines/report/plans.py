"""The sections that compare a frontier's plans, and those that hold each question's own figures."""

from collections import defaultdict

from pipelines.drawing.charts import Section, Table
from pipelines.questions.registry import questions
from pipelines.questions.story import Story
from warehouse.database import rows
from warehouse.study.frontiers import Limit


def _limits(story: Story) -> list[Table]:
    """What each limit costs the suggested plan, and the plan that it costs most."""
    query = """
        select limit_number, zone, technology, min_mw, max_mw, max(capacity_mw) filter (point = $2) as capacity_mw,
            max(cost) filter (point = $2) as cost, max(cost) as most, arg_max(point, (cost, point)) as most_point
        from (select *, coalesce(cost_mw, cost_usd) as cost from frontier_limits where frontier = $1)
        group by all order by all
    """
    point = story.plan_to_build()["point"]
    limits = rows(story.connection, query, [story.name, point])
    if not limits:
        return []
    names = [str(Limit(**{key: row[key] for key in Limit.model_fields})) for row in limits]
    power = story.units.power
    cost, cost_words = story.limit_cost()
    columns = {
        "Limit": [name[0].upper() + name[1:] for name in names],
        f"{power} in plan {point}": [power.cell(row["capacity_mw"]) for row in limits],
        f"What it costs that plan, {cost_words}": [cost.cell(row["cost"]) for row in limits],
        "The most that it costs any": [cost.cell(row["most"] or None) for row in limits],
        "In plan": [str(row["most_point"]) if row["most"] else "" for row in limits],
    }
    return [Table.of_columns(columns)]


def plans_compared(stories: list[Story]) -> Section:
    section = Section("The plans compared")
    for story in stories:
        section.parts.append(story.headline())
        if story.plans:
            section.parts += [*story.tables(), *_limits(story)]
    section.parts += dict.fromkeys(story.explanation for story in stories if story.explanation)
    return section


def question_sections(stories: list[Story]) -> list[Section]:
    """In the order of the registry. Questions may share a section, and the figures that lead it."""
    titles = [story.section for risk in questions() for story in stories if story.frontier["risk"] == risk]
    return [_section(title, [story for story in stories if story.section == title]) for title in dict.fromkeys(titles)]


def _section(title: str, stories: list[Story]) -> Section:
    section = Section(title)
    by_overview = defaultdict(list)
    for story in stories:
        for overview in story.overviews:
            by_overview[overview].append(story)
    for overview, shown in by_overview.items():
        section.parts += overview(shown)
    for story in stories:
        if story.plans:
            section.parts += story.figures()
    return section


def years_and_lulls(stories: list[Story]) -> Section:
    section = Section("Years and lulls", [part for story in stories if story.plans for part in story.years()])
    if section.parts:
        section.parts.insert(
            0,
            "P90 is the energy that nine years of ten should exceed. It comes from history's whole years, and allows "
            "for how few they are. A lull is a run of days under half of a plan's mean, held-out years included.",
        )
    return section
