"""Messages for people, kept as a template and its values so that a front end can translate them."""

from collections.abc import Mapping
from dataclasses import dataclass, field


@dataclass(frozen=True)
class Text:
    """An English `str.format` template with its values. A value may itself be a `Text`."""

    template: str
    values: Mapping[str, object] = field(default_factory=dict)

    def __str__(self) -> str:
        return self.template.format(**self.values)


def text(template: str, /, **values: object) -> Text:
    return Text(template, values)


class MesozoneError(Exception):
    """A fault that the user can understand and act on."""

    def __init__(self, template: str, /, **values: object) -> None:
        self.text = Text(template, values)
        super().__init__(str(self.text))


class InputError(MesozoneError, ValueError):
    """Input that is wrong, ambiguous or out of range."""


class NoSetError(MesozoneError):
    """No compatible set was found."""


class StoreError(MesozoneError):
    """Stored data is missing or damaged."""
