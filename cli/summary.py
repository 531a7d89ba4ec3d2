"""What a run prints at its end: the frontiers, and where to look next."""

import shlex
import textwrap
from typing import Any

from cli.screen import print_table, print_text_table
from pipelines.drawing.units import study_units
from pipelines.questions.story import Story, read_stories
from pipelines.report.answers import read_answers
from pipelines.report.cases import expansions_table, plans_across_cases, read_cases, unanswered
from pipelines.report.caveats import LEVELS, caveats_by_level
from pipelines.run import Run
from warehouse.database import Connection, open_published, rows
from warehouse.errors import listed
from warehouse.text import printable

_MOST_POINTS = 30
_WIDTH = 118
# `rate` is the dollars in one of the study's currency, and `price` and `budget` are its units.
_OVERVIEWS = {
    "Sites": """
        select technology, count(*) as sites, count(*) filter (is_feasible) as feasible,
            printf('%.3f', max(mean_capacity_factor) filter (is_feasible)) as "best capacity factor",
            printf('%.1f', min(lcoe_usd_per_mwh) filter (is_feasible) / {rate}) as "lowest LCOE {price}"
        from sites group by 1 order by 1
    """,
    "Calibrations, on observations that they did not see": """
        select calibration, printf('%.3f', r2) as "R² shuffled", printf('%.3f', blocks_r2) as "R² in blocks",
            printf('%.3f', mae) as "MAE shuffled", printf('%+.3f', calm_bias) as "calm bias",
            printf('%+.3f', peak_bias) as "peak bias", printf('%.3f', allocation_error) as "allocation error"
        from calibration_scores
    """,
    "Expansions": """
        select expansion, expansion_case as "case", status,
            format('{{:,.1f}}', present_cost_usd / {rate} / 1e6) as "present cost {budget}",
            printf('%+.2f%%', 100 * cost_change) as change
        from expansion_cases
    """,
    "Break-even: the LCOE at which the system would build each plan": """
        select expansion, frontier, point, year as "by", printf('%.1f', lcoe_usd_per_mwh / {rate}) as "LCOE {price}",
            printf('%.1f', break_even_usd_per_mwh / {rate}) as "break-even {price}",
            printf('%.1f%%', 100 * cost_reduction) as "cut needed"
        from break_even limit 60
    """,
    "Hurricanes": """
        select expansion, status, scenarios, format('{{:,.1f}}', expected_cost_usd / {rate} / 1e6)
                as "expected cost {budget}",
            format('{{:,.1f}}', cost_of_storms_usd / {rate} / 1e6) as "of it from storms",
            format('{{:,.1f}}', abs(cost_of_ignoring_usd) / {rate} / 1e6) as "more if ignored"
        from hurricane_costs
    """,
    "Inflow forecasts on held-out weeks, as medians over plants": """
        select forecast, lead_weeks as "weeks ahead", method, printf('%.1f%%', 100 * median(mape)) as "MAPE",
            printf('%.3f', median(nse)) as "NSE"
        from inflow_scores group by all order by all
    """,
}


def summarise(run: Run) -> None:
    where = f"-w {shlex.quote(str(run.workspace.root))}"
    if not any(state.state == "done" for state in run.states):
        print("Everything asked for is up to date.")
    if "build" not in run.steps:
        folder = run.workspace.lake if "ingest" in run.steps else run.workspace.downloads
        print(f"The files are in {folder}. Next: offing run {shlex.quote(str(run.study.file))} {where}")
        return
    with open_published(run.workspace) as connection:
        inputs: list[tuple[str, Any]] = [*run.study.sources.items(), *run.study.expansions.items()]
        simulated = [name for name, given in inputs if given.simulated]
        if simulated:
            print(printable(f"\nSIMULATED data ({', '.join(simulated)}): these figures describe no real place."))
        stories = read_stories(connection)
        _print_answers(connection, stories)
        units = study_units(connection)
        for title, query in _OVERVIEWS.items():
            _print_overview(
                connection, title, query.format(rate=units.usd_per_unit, price=units.price, budget=units.budget)
            )
        for story in stories:
            _print_frontier(story)
        has_cases = _print_cases(connection, stories)
    left = [state.job for state in run.states if state.state in ("stale", "waiting")]
    if left:
        print(printable(f"\nNot up to date, so not published: {listed(left, 30)}."))
    print(f"\nThe report is {run.workspace.report}, and the tables are in {run.workspace.database}. Try:")
    if any(story.plans for story in stories):
        print(f'  offing sql {where} "from wide_plan_sites where is_suggested"')
    if has_cases:
        print(f'  offing sql {where} "from what_if.cases"')
        print(f"  offing compare {where} CASE")
    print(f'  offing sql {where} "show tables"')


def _print_wrapped(text: str, first_indent: str = "") -> None:
    indent = " " * len(first_indent)
    print(textwrap.fill(printable(text), _WIDTH, initial_indent=first_indent, subsequent_indent=indent))


def _print_answers(connection: Connection, stories: list[Story]) -> None:
    """As the report's first screen has them."""
    answers = read_answers(connection, stories)
    for answer in answers.leading + answers.further:
        print()
        _print_wrapped(f"{answer.name}: {answer.question}")
        for sentence in filter(None, [*answer.sentences, answer.reason]):
            _print_wrapped(sentence, "  ")
    rate = study_units(connection).rate
    if rate:
        print(f"\n{rate}")
    grave = caveats_by_level(connection, stories)["may_be_wrong"]
    if grave:
        print(f"\n{LEVELS['may_be_wrong']}:")
    for caveat in grave:
        _print_wrapped(caveat.sentence, "  - ")


def _print_overview(connection: Connection, title: str, query: str) -> None:
    found = rows(connection, query)
    if found:
        print(f"\n{title}")
        cells = [["" if cell is None else cell for cell in row.values()] for row in found]
        print_table(list(found[0]), cells, [False] + [True] * (len(found[0]) - 1))


def _print_cases(connection: Connection, stories: list[Story]) -> bool:
    cases = read_cases(connection)
    if not cases:
        return False
    simulated = [case["case_name"] for case in cases if case["is_simulated"]]
    print(printable(f"\nWhat if, with SIMULATED data in {listed(simulated, 3)}" if simulated else "\nWhat if"))
    for sentence in unanswered(cases):
        _print_wrapped(sentence)
    for plan in plans_across_cases(stories):
        _print_wrapped(plan.findings())
        print_text_table(plan.effects_table())
        print()
    expansions = expansions_table(connection)
    if expansions.rows:
        print_text_table(expansions)
    return True


def _print_frontier(story: Story) -> None:
    plans = {plan["point"]: story.terminal_cells(plan) for plan in story.all_plans}
    stored = rows(story.connection, "from frontier_points where frontier = ? order by point", [story.name])
    points = [point | plans.get(point["point"], {}) for point in stored]
    title = f"Frontier '{story.name}': {story.terminal_goal()}, on the set '{story.frontier['scenario_set']}'."
    print("\n" + printable(f"{title} {story.terminal_legend()}".strip()))
    shown = points
    if len(points) > _MOST_POINTS:
        shown = [point for point in points if point["label"] != "turning_point"]
    columns = [column for column in story.columns if any(point.get(column.key) is not None for point in shown)]
    cells = [[column.text(point.get(column.key), story.units) for column in columns] for point in shown]
    print_table([column.heading(story.units) for column in columns], cells, [column.form != "s" for column in columns])
    if len(shown) < len(points):
        print(f"{len(points) - len(shown)} more turning points are in frontier_points.")
    if story.plans:
        _print_wrapped(story.headline())
