"""The base case as a study describes it, checked before anything is simulated."""

from cozeb.arrays import Value
from cozeb.case import Case
from cozeb.case.design_spaces import read_catalogues, system_space
from cozeb.case.kept_plant import check_switches
from cozeb.errors import InputError, suggest
from cozeb.fields.named import AS_BUILT
from cozeb.study.variables import GLAZING


def base_envelope(case: Case) -> dict[str, Value]:
    """The variables that the base case sets. The rest stay as modelled."""
    assert case.study.base_case
    envelope = {**case.envelope.fixed, **case.study.base_case.envelope}
    if GLAZING in case.catalogues and case.study.format_version > 1:
        envelope.setdefault(GLAZING, AS_BUILT)
    if GLAZING in envelope:
        envelope[GLAZING] = str(envelope[GLAZING])
    return envelope


def check_base_case(case: Case) -> list[str]:
    settings, warnings = case.study.base_case, []
    if settings is None:
        return []
    system_space(settings.system, read_catalogues(settings.system))
    plant, has_hvac = case.own_plant, case.has_own_hvac
    check_switches(settings.system, plant, has_hvac=has_hvac, where="base_case.system")
    envelope = base_envelope(case)
    if GLAZING in case.catalogues:
        if envelope.get(GLAZING) not in case.catalogues[GLAZING]:
            near = suggest(str(envelope.get(GLAZING)), case.catalogues[GLAZING])
            raise InputError(
                f"base_case.envelope.glazing: name a product, so that it is priced. {near}"
            )
        is_assumed = envelope[GLAZING] == AS_BUILT and GLAZING not in settings.envelope
        is_assumed &= case.study.building.status != "existing"
        if is_assumed and AS_BUILT not in case.envelope.variables[GLAZING].options:
            warnings.append(
                "The base case keeps the model's own glazing at no cost, while every design buys "
                "a product. For a new building, name its product in base_case.envelope.glazing."
            )
    for name in settings.envelope:
        choice = case.study.envelope.variables[name]
        is_priced_by_option = any(isinstance(prices, list) for _, prices in choice.cost or ())
        options = [str(option) if choice.catalogue else option for option in choice.extremes]
        if is_priced_by_option and envelope[name] not in options:
            raise InputError(
                f"base_case.envelope.{name}: {envelope[name]!r} has no price. Use one of the "
                "variable's options."
            )
    if case.building and settings.envelope:
        try:
            case.model(envelope)
        except InputError as error:
            raise InputError(f"base_case.envelope: {error}") from None
    return warnings
