"""YAML as plain data: no tags that build objects, no repeated keys, bounded in size."""

import re
from itertools import pairwise
from typing import Any

import yaml

from cozeb.errors import InputError

MAX_DEPTH = 20
MAX_NODES = 100_000
"""Counted with aliases expanded, so that a few lines cannot stand for billions of values."""
LARGEST_WHOLE_NUMBER = 10**18

_TAG = "tag:yaml.org,2002:"
_NUMBERS = {
    "int": r"[-+]?[0-9][0-9_]*",
    "float": r"[-+]?([0-9][0-9_]*\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?",
}
TEXT_KEYS = ("name", "currency", "weather", "model", "file", "catalogue", "urdb", "column")
"""Their values stay as typed, where YAML would read `off` as false and `1.10` as 1.1."""
_SHORT_LISTS = ("hours", "months")
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}(?:,\d{3})+(?:\.\d+)?")
_DECIMAL = re.compile(r"[-+]?\d+,\d+")


class _Loader(yaml.SafeLoader):
    """Reads numbers as people mean them. YAML 1.1 takes 010 for 8, 1:30 for 90, 1e3 for text."""

    yaml_implicit_resolvers = {  # noqa: RUF012
        first: [pair for pair in pairs if pair[0][len(_TAG) :] not in (*_NUMBERS, "timestamp")]
        for first, pairs in yaml.SafeLoader.yaml_implicit_resolvers.items()
    }

    def __init__(self, text: str, doubts: list[str]) -> None:
        super().__init__(text)
        self.text, self.doubts = text, doubts

    def construct_mapping(self, node: yaml.MappingNode, deep: bool = False) -> Any:
        lines: dict[str, int] = {}
        names_products = any(key.value == "catalogue" for key, _ in node.value)
        self._check_commas(
            [one for pair in node.value for one in pair if one.value != ""], in_mapping=True
        )
        for key, value in node.value:
            is_list = isinstance(value, yaml.SequenceNode)
            if is_list and key.value not in _SHORT_LISTS:
                self._check_commas(value.value, in_mapping=False)
            if key.value in TEXT_KEYS or (names_products and key.value in ("value", "options")):
                for item in value.value if is_list else [value]:
                    _keep_as_typed(item)
            if key.tag == _TAG + "bool":
                _keep_as_typed(key)
            if isinstance(key, yaml.ScalarNode) and key.value != "<<":
                if key.value in lines:
                    problem = f"{key.value!r} is already on line {lines[key.value]}. Keep one"
                    raise yaml.MarkedYAMLError(problem=problem, problem_mark=key.start_mark)
                lines[key.value] = key.start_mark.line + 1
        return super().construct_mapping(node, deep)

    def _check_commas(self, nodes: list[yaml.Node], *, in_mapping: bool) -> None:
        """Within brackets a comma parts values, so `1,200` is 1 and 200."""
        runs: list[list[yaml.Node]] = [nodes[:1]]
        for before, after in pairwise(nodes):
            is_joined = self.text[before.end_mark.index : after.start_mark.index] == ","
            if not (is_joined and _is_number(before) and _is_number(after)):
                runs.append([])
            runs[-1].append(after)
        for run in (run for run in runs if len(run) > 1):
            typed = ",".join(node.value for node in run)
            mend = (
                f"the comma in {typed[:40]} makes it {len(run)} values. Write 1200 and 0.5 "
                "without commas, and put a space after a comma that parts values"
            )
            is_one_number = _GROUPED.fullmatch(typed) or _DECIMAL.fullmatch(typed)
            # `[100,200]` is a list typed without spaces; `[500, 1,200]` and `[1,000]` are not.
            if in_mapping or re.search(r",0\d", typed) or (is_one_number and len(runs) > 1):
                raise yaml.MarkedYAMLError(problem=mend, problem_mark=run[0].start_mark)
            if re.search(r"(?:^|,)[1-9],\d{3}(?:,|$)", typed):
                self.doubts.append(f"line {run[0].start_mark.line + 1}: {mend}.")


def _is_number(node: yaml.Node) -> bool:
    return node.tag in (_TAG + "int", _TAG + "float")


def _keep_as_typed(node: yaml.Node) -> None:
    is_plain_count = re.fullmatch(r"[1-9]\d{0,8}", str(node.value))
    if (_is_number(node) and not is_plain_count) or node.tag == _TAG + "bool":
        node.tag = _TAG + "str"


def _whole_number(_: yaml.SafeLoader, node: yaml.ScalarNode) -> int:
    digits = node.value.replace("_", "")
    if abs(float(digits)) > LARGEST_WHOLE_NUMBER:
        problem = f"the number {digits[:20]}... is far too large. Correct it"
        raise yaml.MarkedYAMLError(problem=problem, problem_mark=node.start_mark)
    return int(digits)


for _kind, _pattern in _NUMBERS.items():
    _Loader.add_implicit_resolver(
        _TAG + _kind, re.compile(f"^(?:{_pattern})$"), list("-+.0123456789")
    )
_Loader.add_constructor(_TAG + "int", _whole_number)


def _check_size(text: str, source: str) -> None:
    """Walk the parser's events, which needs no recursion, before anything is built."""
    open_nodes: list[tuple[str | None, int]] = []
    anchor_sizes: dict[str, int] = {}
    anchor_depths: dict[str, int] = {}
    deepest = [0]  # the level reached so far within each open collection
    nodes = 0
    for event in yaml.parse(text, yaml.SafeLoader):
        if isinstance(event, yaml.CollectionStartEvent):
            open_nodes.append((event.anchor, nodes))
            deepest.append(len(open_nodes))
            if event.anchor:
                anchor_sizes[event.anchor] = MAX_NODES  # an alias inside it would never end
        elif isinstance(event, yaml.CollectionEndEvent):
            anchor, nodes_before = open_nodes.pop()
            reached = deepest.pop()
            deepest[-1] = max(deepest[-1], reached)
            if anchor:
                anchor_sizes[anchor] = nodes - nodes_before
                anchor_depths[anchor] = reached - len(open_nodes)
        elif isinstance(event, yaml.AliasEvent):
            reached = len(open_nodes) + anchor_depths.get(str(event.anchor), 0)
            deepest[-1] = max(deepest[-1], reached)
        nodes += anchor_sizes.get(str(event.anchor), 1) if isinstance(event, yaml.AliasEvent) else 1
        if deepest[-1] > MAX_DEPTH:
            line = event.start_mark.line + 1 if event.start_mark else 1
            raise InputError(
                f"{source} nests more than {MAX_DEPTH} levels deep by line {line}, counting what "
                "its aliases stand for. Flatten it."
            )
        if nodes > MAX_NODES:
            raise InputError(
                f"{source} holds more than {MAX_NODES:,} values once its aliases are expanded. "
                "Remove the aliases that repeat."
            )


def _mend(error: yaml.MarkedYAMLError, line: str) -> str:
    problem = f"{error.context} {error.problem}"
    if type(error) is yaml.MarkedYAMLError:  # One of ours, which names its own mend.
        return ""
    if "\t" in line:
        return " Use spaces, not tabs."
    if "\\" in line and '"' in line:
        return " Put a Windows path in single quotes or none."
    if "constructor for the tag" in problem:
        return " A study holds plain values only. Remove the tag."
    return " Check the indentation, and quote text that holds a colon or starts with a sign."


def parse_yaml(text: str, source: str) -> tuple[Any, list[str]]:
    """The data in `text`, and warnings. `source` names it in messages."""
    # Text pasted from a page or a word processor is indented with no-break spaces.
    text = re.sub(r"(?m)(?:^|(?<=:))[ \xa0]+", lambda run: " " * len(run[0]), text)
    text = "\n".join(line.rstrip(" \t\xa0") for line in text.split("\n"))
    doubts: list[str] = []
    try:
        _check_size(text, source)
        return _Loader(text, doubts).get_single_data(), [f"{source}, {doubt}" for doubt in doubts]
    except yaml.MarkedYAMLError as error:
        number = error.problem_mark.line if error.problem_mark else 0
        line = "".join(text.split("\n")[number : number + 1])
        raise InputError(
            f"{source}, line {number + 1}: {error.problem}.{_mend(error, line)}"
        ) from None
    except (yaml.YAMLError, ValueError, TypeError, KeyError, AttributeError) as error:
        reason = str(error).splitlines()[0]
        raise InputError(f"{source} is not plain YAML: {reason}. Save it as plain text.") from None
