"""The sections that hold each question's own figures."""

from collections import defaultdict

from pipelines.drawing.charts import Section
from pipelines.questions.registry import questions
from pipelines.questions.story import Story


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
