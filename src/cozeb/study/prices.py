"""The keys of a study that hold money, and what each is by default."""

import re
from collections.abc import Iterator

from pydantic import BaseModel
from pydantic.fields import FieldInfo

from cozeb.study.messages import section_in
from cozeb.study.templates import SHELL_PARTS

_PRICE_KEY = re.compile(
    r"system\.\w+\.(\w*price\w*|\w*upkeep\w*|maintenance|fixed_cost)"
    r"|economics\.(tariff\.)?\w*price"
    r"|penalties\.(unmet_\w+|grid_impact)"
    rf"|building\.prices\.({'|'.join(SHELL_PARTS)})"
)


def price_fields(section: type[BaseModel], prefix: str = "") -> Iterator[tuple[str, FieldInfo]]:
    """Yield the dotted key and the field of each price, upkeep and penalty that has a default."""
    for name, field in section.model_fields.items():
        if inner := section_in(field.annotation):
            yield from price_fields(inner, f"{prefix}{name}.")
        elif _PRICE_KEY.fullmatch(prefix + name) and not field.is_required():
            yield prefix + name, field
