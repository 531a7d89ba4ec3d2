"""What is left of our code without its comments, against Python's and DuckDB's own parsers."""

import ast

import duckdb

from tests.support import ROOT
from warehouse.dbt import project
from warehouse.lake.comments import python_without_comments, sql_without_comments, yaml_without_comments


class WithoutDocstrings(ast.NodeTransformer):
    def visit_Expr(self, node):
        return None if isinstance(node.value, ast.Constant) and isinstance(node.value.value, str) else node


def test_only_comments_and_docstrings_leave_our_python():
    files = [*ROOT.glob("pipelines/**/*.py"), *ROOT.glob("warehouse/**/*.py")]
    assert len(files) > 300
    for file in files:
        text = file.read_text("utf-8")
        left = " ".join(python_without_comments(text).split())
        tree = ast.parse(text)
        docstrings = [ast.get_docstring(tree) or ""]
        for node in ast.walk(WithoutDocstrings().visit(tree)):
            is_text = isinstance(node, ast.Constant) and isinstance(node.value, str)
            if is_text and node.end_lineno > node.lineno and "\n" in node.value and "\\" not in text:
                assert " ".join(node.value.split()) in left, f"{file}, line {node.lineno}"
            if isinstance(node, ast.Name):
                assert node.id in left, f"{file}, line {node.lineno}"
        assert not any(docstring and " ".join(docstring.split()) in left for docstring in docstrings), file


def test_python_keeps_what_only_looks_like_a_comment():
    text = '''
def f():
    """Gone."""
    colour = "#fff"  # gone
    query = """
        select '#'
    """
    run(
        """kept""",
    )
'''
    left = python_without_comments(text)
    assert ast.dump(ast.parse(left)) == ast.dump(WithoutDocstrings().visit(ast.parse(text)))
    assert "gone" not in left.lower()


def test_every_model_parses_the_same_without_its_comments():
    connection = duckdb.connect()

    def parsed(sql):
        return connection.execute("select json_deserialize_sql(json_serialize_sql(?))", [sql]).fetchall()

    models = [name for name, node in project.nodes().items() if node.kind in ("view", "table")]
    assert len(models) > 100
    for name in models:
        sql = project.model_sql(name)
        if "pivot" not in sql:  # DuckDB cannot serialise every one of those
            assert parsed(sql_without_comments(sql)) == parsed(sql), name
    assert sql_without_comments("select '--kept' -- it's gone\n{# gone #}, 1") == "select '--kept'\n, 1"


def test_yaml_keeps_all_but_whole_lines_of_comment():
    assert yaml_without_comments("# gone\na: '#kept'\n  # gone\nb: 1\n") == "a: '#kept'\nb: 1"
