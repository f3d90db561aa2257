"""The walk and the result in the OpenAPI schema, generated from the types that the code uses."""

import re
from copy import deepcopy
from typing import Any

import msgspec

from analysis import Result
from analysis.readers.walk_document import WalkDocument

_TYPE_ARGUMENTS = re.compile(rb'(_list_float_|\[list\[float\])[^"]*')  # msgspec puts them in a schema's name

_SCHEMAS = msgspec.json.schema_components(
    [WalkDocument[list[float], list[float] | None], Result], ref_template="#/components/schemas/{name}"
)
(WALK, RESULT), _COMPONENTS = msgspec.json.decode(_TYPE_ARGUMENTS.sub(b"", msgspec.json.encode(_SCHEMAS)))


def add_walk_components(result: dict[str, Any], **_: Any) -> dict[str, Any]:
    result["components"]["schemas"].update(deepcopy(_COMPONENTS))
    return result
