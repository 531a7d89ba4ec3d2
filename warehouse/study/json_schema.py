"""The study's schema as JSON Schema, with which an editor can check and complete a study."""

import operator
from functools import reduce
from typing import Any

from pydantic import Field, create_model
from pydantic.json_schema import GenerateJsonSchema, JsonSchemaValue
from pydantic_core import core_schema

from warehouse.study.frontiers import FrontierKinds
from warehouse.study.schema import Study


class _AsWritten(GenerateJsonSchema):
    """Allows what a study file allows beyond the fields' own types."""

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
    frontiers: Any = Field({}, description=Study.model_fields["frontiers"].description)
    return create_model("Study", __base__=Study, __doc__=Study.__doc__, frontiers=(dict[str, either], frontiers))


def json_schema(kinds: FrontierKinds) -> dict[str, Any]:
    """It checks each key on its own. Rules that span several keys are checked by a run."""
    schema = study_model(kinds).model_json_schema(schema_generator=_AsWritten)
    del schema["required"]  # the name, which the file's own name gives
    del schema["$defs"]["Source"]["properties"]["stamps"]["default"]  # left out, the values are instants
    return {"$schema": _AsWritten.schema_dialect} | schema
