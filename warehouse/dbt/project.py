"""The dbt project, read without dbt: its sources, seeds and models, what each reads, and its SQL.

dbt takes seconds to start and parse, which is longer than most edits take to build. So a run reads the same
files here. Only the part of dbt that the project uses is known: `ref`, `source`, macros, `materialized`, `schema`,
`alias`, tags, contracts and generic tests. tests/dbt/test_project.py holds the outcome against dbt's own.
"""

import json
import re
from collections import defaultdict
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field
from functools import cache
from graphlib import TopologicalSorter
from pathlib import Path
from typing import TYPE_CHECKING, Any

import yaml

from warehouse import DBT_PROJECT
from warehouse.installation import kept
from warehouse.lake.comments import sql_without_comments
from warehouse.lake.fingerprints import digest

if TYPE_CHECKING:
    import jinja2

_SLOW_TESTS = "reads_every_step"  # the tag of tests that only `dbt build` runs
_REF = re.compile(r"\bref\('(\w+)'\)")
_SOURCE = re.compile(r"\bsource\('(\w+)', '(\w+)'\)")
_MACRO = re.compile(r"\{% macro (\w+)\((.*?)endmacro %\}", re.DOTALL)
_CONFIG = re.compile(r"\bconfig\((.*?)\)")
_SETTING = re.compile(r"(materialized|schema|alias)='(\w+)'")


@dataclass(frozen=True)
class Node:
    """A source, seed or model."""

    name: str  # a source's name begins with its schema, since a model may share the rest
    relation: str  # schema.table
    kind: str  # source, seed, view or table
    declared: dict[str, Any]  # its entry in the YAML files
    text: str = ""  # a model's template or a seed's CSV
    parents: tuple[str, ...] = ()
    tags: tuple[str, ...] = ()
    has_contract: bool = False
    empty_without: tuple[str, ...] = ()  # if any are named: it has no rows unless one of these sources has
    file: Path | None = field(default=None, compare=False)

    @property
    def column_types(self) -> dict[str, str]:
        if self.kind == "seed":
            return dict(self.declared["config"]["column_types"])
        return {column["name"]: column["data_type"] for column in self.declared.get("columns", [])}


def read_yaml(file: Path) -> Any:
    return yaml.load(file.read_text("utf-8"), getattr(yaml, "CSafeLoader", yaml.SafeLoader))


def _folder_config(tree: dict[str, Any], folders: tuple[str, ...]) -> dict[str, Any]:
    """The `+` keys of dbt_project.yml that apply to a folder. Inner ones override, but tags add up."""
    levels = [tree]
    for folder in folders:
        levels.append(levels[-1].get(folder, {}))
    config = {key[1:]: value for level in levels for key, value in level.items() if key.startswith("+")}
    tags = [level.get("+tags", []) for level in levels]
    return config | {"tags": tuple(tag for some in tags for tag in ([some] if isinstance(some, str) else some))}


@cache
def _version() -> str:
    """Changes with any file of the project, and with how it is read."""
    files = [
        file
        for pattern in ("models/**/*.*", "macros/*.sql", "seeds/*.yml", "tests/**/*.sql")
        for file in sorted(DBT_PROJECT.glob(pattern))
        if file.suffix in (".sql", ".yml")
    ]
    texts = {str(file.relative_to(DBT_PROJECT)): file.read_text("utf-8") for file in files}
    return digest([texts, (DBT_PROJECT / "dbt_project.yml").read_text("utf-8"), Path(__file__).read_text("utf-8")])


def _declarations() -> str:
    """As JSON: the project's settings, and then each file that declares nodes."""
    files = [*sorted(DBT_PROJECT.glob("models/**/*.yml")), DBT_PROJECT / "seeds" / "_seeds.yml"]
    declarations = [read_yaml(file) | {"unit_tests": [], "file": file.name} for file in files]
    return json.dumps([read_yaml(DBT_PROJECT / "dbt_project.yml"), *declarations])


def _nodes() -> Iterator[Node]:
    project, *declarations = json.loads(kept("declarations", _version(), _declarations))
    entries = {entry["name"]: entry for d in declarations for entry in d.get("models", []) + d.get("seeds", [])}

    sources_in: dict[str, list[str]] = defaultdict(list)
    for declaration in declarations:
        for source in declaration.get("sources", []):
            for table in source["tables"]:
                relation = f"{source['name']}.{table['name']}"
                sources_in[declaration["file"]].append(relation)
                yield Node(relation, relation, "source", table)
    for file in sorted(DBT_PROJECT.glob("seeds/*.csv")):
        config = _folder_config(project["seeds"]["offing"], ())
        relation = f"{config['schema']}.{file.stem}"
        text = file.read_text("utf-8")
        yield Node(file.stem, relation, "seed", entries[file.stem], text, tags=config["tags"], file=file)
    for file in sorted(DBT_PROJECT.glob("models/**/*.sql")):
        config = _folder_config(project["models"]["offing"], file.parent.relative_to(DBT_PROJECT / "models").parts)
        text = file.read_text("utf-8")
        for stated in _CONFIG.findall(text):
            config |= dict(_SETTING.findall(stated))
        yield Node(
            name=file.stem,
            relation=f"{config.get('schema', 'main')}.{config.get('alias', file.stem)}",
            kind=config["materialized"],
            declared=entries.get(file.stem, {}),
            text=text,
            parents=_parents(text),
            tags=config["tags"],
            has_contract=config.get("contract", {}).get("enforced", False),
            empty_without=tuple(sources_in[config.get("meta", {}).get("empty_without", "")]),
            file=file,
        )


@cache
def nodes() -> dict[str, Node]:
    """All of them by name, each after those that it reads."""
    found = {node.name: node for node in _nodes()}
    order = TopologicalSorter({name: node.parents for name, node in found.items()}).static_order()
    return {name: found[name] for name in order}


def tags() -> list[str]:
    return sorted({tag for node in nodes().values() for tag in node.tags})


def upstream(*tags: str, not_behind: Collection[str] = ()) -> list[Node]:
    """The nodes that have one of these tags or names, and all that they read, in the order of building."""
    wanted = {name for name, node in nodes().items() if {name, *node.tags}.intersection(tags)}
    for node in reversed(nodes().values()):
        if node.name in wanted and node.name not in not_behind:
            wanted.update(node.parents)
    return [node for node in nodes().values() if node.name in wanted]


@cache
def _macro_bodies() -> list[tuple[str, str]]:
    return _MACRO.findall(macros())


def _parents(text: str) -> tuple[str, ...]:
    """What a model reads, itself or in a macro that it calls."""
    text += "".join(body for name, body in _macro_bodies() if f"{name}(" in text)
    return tuple(sorted({*_REF.findall(text), *map(".".join, _SOURCE.findall(text))}))


@cache
def macros() -> str:
    """The text of all macros. To Jinja, a generic test is a macro with another keyword."""
    files = sorted([*DBT_PROJECT.glob("macros/*.sql"), *DBT_PROJECT.glob("tests/generic/*.sql")])
    text = "\n".join(file.read_text("utf-8") for file in files)
    return text.replace("{% test ", "{% macro test_").replace("{% endtest %}", "{% endmacro %}")


@cache
def _macros_digest() -> str:
    return digest(sql_without_comments(macros()))


@cache
def definition_digest(name: str) -> str:
    """Of all in the project that decides a node's rows, apart from the nodes that it reads."""
    node = nodes()[name]
    text = node.text if node.kind == "seed" else sql_without_comments(node.text)
    types = [[column["name"], column.get("data_type")] for column in node.declared.get("columns", [])]
    declared = [types, node.declared.get("config"), node.declared.get("data_tests")]
    return digest([node.relation, node.kind, text, declared, node.has_contract, _macros_digest()])


def descriptions(node: Node) -> tuple[str, dict[str, str]]:
    """Of the table and of its columns, where the warehouse stores them."""
    if not node.has_contract:
        return "", {}
    return node.declared["description"], {column["name"]: column["description"] for column in node.declared["columns"]}


@cache
def models_digest(names: tuple[str, ...], with_descriptions: bool) -> str:
    models = upstream(*names)
    described = [descriptions(node) for node in models if with_descriptions]
    return digest([[definition_digest(node.name) for node in models], described])


@cache
def _jinja() -> "jinja2.Environment":
    import jinja2

    environment = jinja2.Environment(undefined=jinja2.StrictUndefined)
    environment.globals |= {
        "ref": lambda name: nodes()[name].relation,
        "source": lambda schema, table: nodes()[f"{schema}.{table}"].relation,
        "config": lambda materialized=None, schema=None, alias=None: "",
    }
    defined = vars(environment.from_string(macros()).module)
    environment.globals |= {name: macro for name, macro in defined.items() if not name.startswith("_")}
    return environment


def _render() -> str:
    """As JSON: the SQL of each model, and of each node's tests."""
    models = {name: node for name, node in nodes().items() if node.kind in ("view", "table")}
    sql = {name: _jinja().from_string(node.text).render() for name, node in models.items()}
    return json.dumps({"models": sql, "tests": {name: _render_tests(node) for name, node in nodes().items()}})


@cache
def _rendered() -> dict[str, Any]:
    return dict(json.loads(kept("sql", _version(), _render)))


def model_sql(name: str) -> str:
    return str(_rendered()["models"][name])


def test_queries(node: Node) -> dict[str, str]:
    """For each test of a model, a query for the rows that fail it."""
    return dict(_rendered()["tests"][node.name])


def _render_tests(node: Node) -> dict[str, str]:
    queries = {}
    for test in node.declared.get("data_tests", []):
        ((kind, settings),) = test.items()
        if _SLOW_TESTS not in settings.get("config", {}).get("tags", []):
            macro: Any = _jinja().globals[f"test_{kind}"]
            queries[kind] = macro(model=node.relation, **settings["arguments"])
    return queries
