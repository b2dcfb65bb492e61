"""The base of every part of a study."""

from pathlib import Path, PureWindowsPath
from typing import Annotated, Any, Self

from pydantic import (
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    ModelWrapValidatorHandler,
    ValidationInfo,
    field_validator,
    model_validator,
)

from cozeb.fields.formats import DefaultByFormat
from cozeb.fields.written import validating


class Section(BaseModel):
    """Frozen, and strict about unknown keys."""

    model_config = ConfigDict(
        frozen=True, extra="forbid", allow_inf_nan=False, validate_default=True
    )

    @model_validator(mode="wrap")
    @classmethod
    def _shows_its_keys_to_defaults(
        cls, given: Any, validate: ModelWrapValidatorHandler[Self]
    ) -> Self:
        with validating(cls, given):
            return validate(given)

    @field_validator("*", mode="before")
    @classmethod
    def _mend_yaml(cls, value: Any, info: ValidationInfo) -> Any:
        field = cls.model_fields[str(info.field_name)]
        if isinstance(value, bool) and field.annotation in (int, float, int | None, float | None):
            raise ValueError("needs a number, not true or false")
        # A heading with all its lines commented out reads as null.
        is_heading = field.default_factory and not isinstance(
            field.default_factory, DefaultByFormat
        )
        if value is None and is_heading:
            return field.get_default(call_default_factory=True)
        return value


def resolve_path(text: str, folder: Path) -> Path:
    """A path as typed on any system, relative to `folder`."""
    path = Path(text).expanduser()
    if "\\" in text and not (folder / path).exists():
        path = Path(PureWindowsPath(text).as_posix())
    return (folder / path).resolve()


def _existing_file(value: Any, info: ValidationInfo) -> Any:
    if not isinstance(value, str | Path):
        raise ValueError("needs a file's path")
    path = resolve_path(str(value), (info.context or {}).get("folder", Path.cwd()))
    if not path.is_file():
        raise ValueError(
            f"there is no file at {path}. Correct the path, which is relative to the study file"
        )
    return path


File = Annotated[Path, BeforeValidator(_existing_file)]
Fraction = Annotated[float, Field(ge=0, le=1)]
Efficiency = Annotated[float, Field(gt=0, le=1)]
Positive = Annotated[float, Field(gt=0, le=1e12)]
Amount = Annotated[float, Field(ge=0, le=1e12)]
Years = Annotated[float, Field(ge=1, le=200)]
