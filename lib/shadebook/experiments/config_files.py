"""Reading YAML as people write it, and checking it against the schema."""

import re
from collections.abc import Hashable
from datetime import date
from functools import cache
from pathlib import Path
from typing import Any

import yaml
from jsonschema import Draft202012Validator
from jsonschema.exceptions import best_match


class ConfigError(ValueError):
    """A mistake in the configuration, with its place."""


class NoProjectError(ConfigError):
    """There is no configuration here at all."""


class _Loader(yaml.SafeLoader):
    """Refuses a repeated key, where PyYAML keeps the last, and reads 1e6 as a number."""

    def construct_mapping(self, node: yaml.MappingNode, deep: bool = False) -> dict[Hashable, Any]:
        seen = set()
        for key, _ in node.value:
            if isinstance(key, yaml.ScalarNode):
                if key.value in seen:
                    problem = f"the key {key.value!r} stands twice"
                    raise yaml.MarkedYAMLError(problem=problem, problem_mark=key.start_mark)
                seen.add(key.value)
        return super().construct_mapping(node, deep)


def _scientific(loader: yaml.SafeLoader, node: yaml.ScalarNode) -> float:
    number = float(node.value)
    return int(number) if number.is_integer() else number


_Loader.add_implicit_resolver(
    "!scientific", re.compile(r"[-+]?\d+\.?\d*[eE][-+]?\d+$"), list("-+0123456789")
)
_Loader.add_constructor("!scientific", _scientific)


def read_yaml(path: Path) -> dict[str, Any]:
    try:
        with path.open("rb") as file:  # as bytes, so that PyYAML heeds a byte-order mark
            content = yaml.load(file, _Loader)
    except yaml.reader.ReaderError as error:
        raise ConfigError(f"{path} is not UTF-8 or UTF-16 text: {error}") from None
    except yaml.YAMLError as error:
        raise ConfigError(f"{path} is not valid YAML: {error}") from None
    if not isinstance(content, dict):
        raise ConfigError(f"{path} must hold keys and their values")
    return content


def check(content: Any, kind: str, where: object) -> None:
    """Raise a `ConfigError` that names the key, unless `content` fits the schema `kind`."""
    error = best_match(Draft202012Validator(_schemas()[kind]).iter_errors(content))
    if error is None:
        return
    message = error.message
    if error.validator == "additionalProperties":
        valid = error.schema["properties"]
        unknown = ", ".join(repr(key) for key in error.instance if key not in valid)
        message = f"unknown key {unknown}; the keys are {', '.join(valid)}"
    is_scalar = isinstance(error.instance, int | float | date)
    if error.validator == "type" and "string" in error.validator_value and is_scalar:
        message += (
            "; YAML reads such a name as a number, date or truth value unless it is in quotes"
        )
    raise ConfigError(": ".join([str(where), *map(str, error.absolute_path), message]))


@cache
def _schemas() -> dict[str, Any]:
    return read_yaml(Path(__file__).with_name("schema.yaml"))
