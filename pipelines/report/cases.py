"""What the cases of `what_if` say of one plan of a frontier, in words. The terminal and the report both tell it."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from pipelines.drawing.charts import Rows, Table, number, percent
from pipelines.drawing.units import Unit, Units, study_units
from pipelines.questions.story import Row, Story
from warehouse.database import Connection, rows
from warehouse.errors import listed
from warehouse.study.power_system import BASE_CASE

MOST_ROWS = 30
_HAS_CASES = "from duckdb_tables() where schema_name = 'what_if' and table_name = 'cases'"
_STATUSES = {"no_plan": "without a plan", "failed": "that failed", "not_run": "that are not up to date"}


class Measure(NamedTuple):
    column: str  # of the table `effects`
    noun: str
    unit: Unit

    def text(self, change: float | None) -> str:
        if change is None:
            return ""
        return self.unit.cell(change, sign="+") if change else "none"


def read_cases(connection: Connection) -> Rows:
    """None in a warehouse of an earlier release."""
    return rows(connection, "from what_if.cases order by case_number") if rows(connection, _HAS_CASES) else []


def unanswered(cases: Rows) -> list[str]:
    """A sentence for each way in which cases came to nothing."""
    sentences = []
    for status, words in _STATUSES.items():
        names = [case["case_name"] for case in cases if case["status"] == status]
        if names:
            sentences.append(f"Cases {words}: {listed(names, 6)}.")
    return sentences


def plans_across_cases(stories: list[Story]) -> list["AcrossCases"]:
    found = [AcrossCases(story, story.plan_to_build()) for story in stories if story.plans]
    return [each for each in found if each.effects]


def expansions_table(connection: Connection) -> Table:
    query = """
        select expansion, case_name, status, present_cost_usd,
            present_cost_usd - max(present_cost_usd) filter (case_name = 'base') over (partition by expansion) as change
        from what_if.expansion_cases join (select case_name, case_number from what_if.cases) using (case_name)
        where expansion_case = ? order by expansion, case_number limit ?
    """
    found = rows(connection, query, [BASE_CASE, 2 * MOST_ROWS])
    cost = Measure("change", "present cost", study_units(connection).budget)
    columns = {
        "Expansion": [row["expansion"] for row in found],
        "Case": [row["case_name"] for row in found],
        f"Present cost, {cost.unit}": [cost.unit.cell(row["present_cost_usd"], 5) or row["status"] for row in found],
        "Change": ["" if row["case_name"] == "base" else cost.text(row["change"]) for row in found],
    }
    return Table.of_columns(columns, 2)


@dataclass
class AcrossCases:
    story: Story
    plan: Row  # of the base

    def rows(self, query: str) -> Rows:
        """`$1` is the frontier, and `$2` the base's point."""
        return rows(self.story.connection, query, [self.story.name, self.plan["point"]])

    @cached_property
    def effects(self) -> Rows:
        return self.rows("""
            from what_if.effects join what_if.cases using (case_name)
            where frontier = $1 and base_point = $2 order by case_number
        """)

    @cached_property
    def measures(self) -> list[Measure]:
        """A demand's plans are chosen by their cost alone. A plant that only sells has none for each MWh served."""
        base = self.effects[0]
        units = self.story.units
        measures = []
        if base["cost_change_usd_per_mwh"] is not None:
            measures.append(Measure("cost_change_usd_per_mwh", "cost", units.price))
        elif base["annual_cost_change_usd"] is not None:
            measures.append(
                Measure("annual_cost_change_usd", "cost", Unit(f"{units.budget} a year", units.budget.size))
            )
        if self.plan["objective_mw"] is not None:
            measures.append(Measure("cvar_change_mw", "firm output", units.power))
        return measures

    def swings(self, measure: Measure) -> Rows:
        every = self.rows("from what_if.swings where frontier = $1 and point = $2 order by rank, what_if")
        return [swing for swing in every if swing["measure"] == measure.column]

    @cached_property
    def choices(self) -> Rows:
        return self.rows("from what_if.choices where frontier = $1 and point = $2 order by least_mw desc, name")

    @cached_property
    def regrets(self) -> Rows:
        return self.rows("""
            select regrets.* from what_if.worst_regrets as regrets join what_if.cases on case_name = plan_case
            where frontier = $1 and point = $2 and rank is not null order by rank, case_number
        """)

    def findings(self) -> str:
        plan = f"Plan {self.plan['point']} of “{self.story.name}” ({self.story.label(self.plan)})"
        lead = f"{plan}, in {len(self.effects):,} cases, counting the base."
        sentences = [lead, self._left_out(), *map(self._largest_swing, self.measures), self._built(), self._regret()]
        return " ".join(filter(None, sentences))

    def _left_out(self) -> str:
        compared = {row["case_name"] for row in self.effects}
        ran = [case["case_name"] for case in read_cases(self.story.connection) if case["status"] in ("done", "no_plan")]
        others = [name for name in ran if name not in compared]
        if not others:
            return ""
        return f"Left out, since they have no plan for the same question and target: {listed(others, 6)}."

    def _largest_swing(self, measure: Measure) -> str:
        swings = self.swings(measure)
        if not swings:
            return ""
        top = swings[0]
        if not top["swing"]:
            return f"No case moves its {measure.noun} by more than the solver's gap."
        ends = [measure.text(end) if end else "0" for end in dict.fromkeys([top["lowest"], top["highest"]])]
        return f"“{top['what_if']}” moves its {measure.noun} most: by {' to '.join(ends)} {measure.unit}."

    def _built(self) -> str:
        def names(verdict: str) -> list[str]:
            return [row["name"] for row in self.choices if row["kind"] != "site" and row["verdict"] == verdict]

        groups = {
            "Every case builds": names("always"),
            "Only some build": names("sometimes"),
            "None builds": names("never"),
        }
        sentences = [f"{words} {listed(found, 6)}." for words, found in groups.items() if found]
        verdicts = [row["verdict"] for row in self.choices if row["kind"] == "site"]
        always, sometimes, never = (verdicts.count(verdict) for verdict in ("always", "sometimes", "never"))
        sentences.append(f"Sites built in every case: {always:,}; in some: {sometimes:,}; in none: {never:,}.")
        return " ".join(sentences)

    def _regret(self) -> str:
        if not self.regrets:
            return ""
        least = self.regrets[0]
        if self.regrets[-1]["rank"] == 1 and not (_failures(least) or least["worst_case"]):
            return "No case's plan loses more than the solver's gap if another case comes true."
        # A plan that fails in more cases may lose less in the rest, which says something if those are most of them.
        sound = [row for row in self.regrets if 2 * (row["cases_missed"] + row["cases_not_allowed"]) < row["cases"]]
        lowest = min([least, *sound], key=lambda row: row["regret_usd"] or row["regret_mw"] or 0)
        verdict = "has the least regret" if lowest is least else "has the least regret of those that hold in most cases"
        sentences = [f"The plan of “{least['plan_case']}” {verdict}: it {_risk(least, self.story.units)}."]
        others = [row for row in self.regrets[1:] if row is lowest or row["plan_case"] == "base"]
        return " ".join(
            [*sentences, *(f"That of “{row['plan_case']}” {_risk(row, self.story.units)}." for row in others)]
        )

    def effects_table(self) -> Table:
        shown = self.effects[:MOST_ROWS]
        columns = {"Case": [row["case_name"] for row in shown]}
        for measure in self.measures:
            column = measure.column.replace("_change", "")
            columns[f"{measure.noun.capitalize()}, {measure.unit}"] = [
                "no plan" if row[column] is None else measure.unit.cell(row[column], 4) for row in shown
            ]
            columns[f"Change in {measure.noun}"] = ["", *(measure.text(row[measure.column]) for row in shown[1:])]
        columns["Share met"] = [percent(row["share_met"]) for row in shown]
        return Table.of_columns(columns)

    def regrets_table(self) -> Table:
        shown = self.regrets[:MOST_ROWS]
        columns = {
            "The plan of": [row["plan_case"] for row in shown],
            "Loses most in": [row["worst_case"] or "" for row in shown],
            "Its regret there": [_loss(row, self.story.units) or "none" for row in shown],
            "Misses its target in": [str(row["cases_missed"] or "") for row in shown],
            "Not allowed in": [str(row["cases_not_allowed"] or "") for row in shown],
            "The least share that it meets": [percent(row["least_share_met"]) for row in shown],
        }
        return Table.of_columns(columns, 2 if any(columns["Loses most in"]) else 1)


def _loss(regret: Row, units: Units) -> str:
    if not regret["worst_case"]:
        return ""
    amount = (
        f"{units.money(regret['regret_usd'])} a year" if regret["regret_usd"] else units.power.text(regret["regret_mw"])
    )
    return amount if regret["regret_share"] is None else f"{amount} ({number(100 * regret['regret_share'], 2)}%)"


def _failures(regret: Row) -> list[str]:
    counts = {"misses its target": regret["cases_missed"], "is not allowed": regret["cases_not_allowed"]}
    return [f"{words} in {count:,} of {regret['cases']:,} cases" for words, count in counts.items() if count]


def _risk(regret: Row, units: Units) -> str:
    loss = f"loses at most {_loss(regret, units)}" if regret["worst_case"] else "loses nothing"
    failures = _failures(regret)
    return f"{', '.join(failures)}, and {loss} in the rest" if failures else loss
