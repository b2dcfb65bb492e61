"""What a reader has to say about a file."""

from dataclasses import dataclass, field

from cozeb.errors import InputError


@dataclass
class Remarks:
    """Notes say how a file was read; warnings say what was derived, filled or doubted."""

    subject: str
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def refusal(self, cause: str) -> InputError:
        return InputError(f"{self.subject}: {cause}")


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
