"""The spaces that the stages search, from the study's variables and their catalogues."""

from collections.abc import Mapping
from dataclasses import replace
from statistics import fmean
from typing import Any, cast

from cozeb.errors import InputError, suggest
from cozeb.fields.named import AS_BUILT, BUILDING_VARIABLES
from cozeb.models.plant.equipment import Catalogue
from cozeb.study.space import Space, Variable
from cozeb.study.system import SYSTEM_VARIABLES
from cozeb.study.variables import GLAZING, GLAZING_PROPERTIES, Choice, EnvelopeChoice

BARE_AS_INSULATION_M = 0.06
"""A typical wall or roof resists heat as this much insulation does. The network learns the rest."""
RECIPROCAL_BASES = {
    "wall_insulation": BARE_AS_INSULATION_M,
    "roof_insulation": BARE_AS_INSULATION_M,
    "storeys": 0.0,
}
"""Loads follow one over these variables, plus a base: a U-value, or the share that has a roof."""


def read_catalogues(choices: Mapping[str, Choice]) -> dict[str, Catalogue]:
    """The catalogue of each variable that has one."""
    catalogues: dict[str, Catalogue] = {}
    for name, choice in choices.items():
        if choice.catalogue:
            from cozeb.readers.catalogue import read_catalogue

            kind = cast(Any, name.removesuffix("_product"))
            catalogues[name] = read_catalogue(choice.catalogue, kind)
    if GLAZING in catalogues:
        listed = catalogues[GLAZING]
        catalogues[GLAZING] = {**listed, AS_BUILT: listed.get(AS_BUILT, {})}
    return catalogues


def _products(name: str, choice: Choice, catalogue: Catalogue) -> Variable:
    listed = [product for product, traits in catalogue.items() if traits]
    names = [str(option) for option in choice.extremes] or listed
    for product in names:
        if product not in catalogue:
            raise InputError(
                f"{name}: {product!r} is not in {choice.catalogue}. {suggest(product, catalogue)}"
            )
    # In order of size, neighbouring options are alike, which a search can use.
    names.sort(key=lambda product: catalogue[product].get("capacity_kw", 0))
    traits = _glazing_traits(names, catalogue) if name == GLAZING else ()
    return Variable(name, options=tuple(names), traits=traits)


def _glazing_traits(names: list[str], catalogue: Catalogue) -> tuple[tuple[float, ...], ...]:
    """The model's own glazing has no ratings here, so it gets the products' mean and a flag."""
    rated = {
        product: tuple(catalogue[product][trait] for trait in GLAZING_PROPERTIES)
        for product in names
        if catalogue[product]
    }
    if len(rated) == len(names):
        return tuple(rated.values())
    mean = tuple(fmean(column) for column in zip(*rated.values(), strict=True))
    return tuple((*rated[one], 0) if one in rated else (*mean, 1) for one in names)


def _in_whole_steps(name: str, choice: Choice) -> Choice:
    for value in (*choice.extremes, choice.step or 1):
        if float(value) % 1:
            raise InputError(f"envelope.variables.{name}: takes whole numbers, not {value:g}.")
    is_continuous = choice.min is not None and not choice.step
    return choice.model_copy(update={"step": 1}) if is_continuous else choice


def envelope_space(
    choices: Mapping[str, EnvelopeChoice], catalogues: Mapping[str, Catalogue]
) -> Space:
    variables = []
    for name, choice in choices.items():
        named = None if choice.object or choice.custom else BUILDING_VARIABLES.get(name)
        if choice.catalogue:
            variables.append(_products(name, choice, catalogues[name]))
        elif named:
            counted = _in_whole_steps(name, choice) if name == "storeys" else choice
            variable = Variable.from_choice(name, counted, named.unit, named.period)
            variables.append(replace(variable, base=RECIPROCAL_BASES.get(name)))
        else:
            variables.append(Variable.from_choice(name, choice))
    return Space(variables)


def system_space(choices: Mapping[str, Choice], catalogues: Mapping[str, Catalogue]) -> Space:
    variables = []
    for name, choice in choices.items():
        if choice.catalogue:
            variables.append(_products(name, choice, catalogues[name]))
            continue
        if name.endswith("_count") and choice.min is not None and not choice.step:
            choice = choice.model_copy(update={"step": 1})
        variables.append(Variable.from_choice(name, choice, SYSTEM_VARIABLES[name].unit))
    return Space(variables)
