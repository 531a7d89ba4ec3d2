"""The study's schema as JSON Schema, with which an editor can check and complete a study."""

import ast
import inspect
import operator
from functools import reduce
from itertools import pairwise
from typing import Any

from pydantic import create_model
from pydantic.json_schema import GenerateJsonSchema, JsonSchemaValue
from pydantic_core import core_schema

from warehouse.study.frontiers import FrontierKinds
from warehouse.study.schema import Study
from warehouse.study.types import Section


def _docstrings(section: type[Section]) -> dict[str, str]:
    """The one under each key. Pydantic can find them too, but then parses every class at each start."""
    found = {}
    for own in reversed(section.__mro__):
        if not issubclass(own, Section) or own.__module__ == __name__:
            continue
        (definition,) = ast.parse(inspect.getsource(own)).body
        assert isinstance(definition, ast.ClassDef)
        for statement, following in pairwise(definition.body):
            match statement, following:
                case ast.AnnAssign(target=ast.Name(key)), ast.Expr(ast.Constant(str(text))):
                    found[key] = inspect.cleandoc(text)
    return found


class _AsWritten(GenerateJsonSchema):
    """Allows what a study file allows beyond the fields' own types."""

    def model_schema(self, schema: core_schema.ModelSchema) -> JsonSchemaValue:
        described = super().model_schema(schema)
        for key, text in _docstrings(schema["cls"]).items():
            described["properties"][schema["cls"].model_fields[key].alias or key]["description"] = text
        return described

    def list_schema(self, schema: core_schema.ListSchema) -> JsonSchemaValue:
        """One item may stand for a list of one."""
        listed = super().list_schema(schema)
        return {"anyOf": [listed, listed["items"]]}

    def str_schema(self, schema: core_schema.StringSchema) -> JsonSchemaValue:
        """A name may look like a number."""
        return super().str_schema(schema) | {"type": ["string", "number"]}

    def nullable_schema(self, schema: core_schema.NullableSchema) -> JsonSchemaValue:
        """A key without a value is left out, so None is no choice to offer."""
        return self.generate_inner(schema["schema"])

    def default_schema(self, schema: core_schema.WithDefaultSchema) -> JsonSchemaValue:
        described = super().default_schema(schema)
        default = described.get("default")
        if default in (None, "", []) or isinstance(default, dict):
            described.pop("default", None)
        return described

    def field_title_should_be_set(self, schema: Any) -> bool:
        return False


def study_model(kinds: FrontierKinds) -> type[Study]:
    """The study as a whole schema sees it, with each question's keys as one choice for a frontier."""
    either: Any = reduce(operator.or_, kinds.values())
    frontiers: Any = (dict[str, either], {})
    return create_model("Study", __base__=Study, __doc__=Study.__doc__, __module__=__name__, frontiers=frontiers)


def json_schema(kinds: FrontierKinds) -> dict[str, Any]:
    """It checks each key on its own. Rules that span several keys are checked by a run."""
    schema = study_model(kinds).model_json_schema(schema_generator=_AsWritten)
    del schema["required"]  # the name, which the file's own name gives
    del schema["$defs"]["Source"]["properties"]["stamps"]["default"]  # left out, the values are instants
    return {"$schema": _AsWritten.schema_dialect} | schema
