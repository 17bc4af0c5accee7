"""Typed values from the text of a query, a form, a command line or a CSV row, with errors that name the field."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass

from selection.codes.criteria import Range
from selection.messages import InputError
from selection.tables import fold, parse_number


@dataclass(frozen=True)
class Fields:
    values: Mapping[str, object]

    def __getitem__(self, name: str) -> str:
        """The field as one line of text; empty if it is absent."""
        value = self.values.get(name)
        plain = "" if value is None else str(value)
        return " ".join("".join(c if c.isprintable() else " " for c in plain[:2000]).split())

    def words(self, name: str) -> list[str]:
        """A field that is repeated, or that holds a list with commas or spaces."""
        getlist = getattr(self.values, "getlist", None)
        value = getlist(name) if getlist else self.values.get(name) or []
        items = value if isinstance(value, list | tuple) else [value]
        return list(
            dict.fromkeys(Fields({"": item})[""] for item in " ".join(map(str, items)).replace(",", " ").split())
        )

    def number(self, name: str) -> float | None:
        if not self[name]:
            return None
        if (value := parse_number(self[name])) is None:
            raise InputError("{field}: “{value}” is not a number.", field=name, value=self[name][:40])
        return value

    def whole(self, name: str) -> int | None:
        value = self.number(name)
        if value is not None and (value % 1 or abs(value) > 2**53):
            raise InputError("{field}: “{value}” is not a whole number.", field=name, value=self[name][:40])
        return None if value is None else int(value)

    def flag(self, name: str, default: bool = False) -> bool:
        value = self.choice(name, ("1", "true", "yes", "on", "si", "vero", "0", "false", "no", "off", "falso"))
        return value in ("1", "true", "yes", "on", "si", "vero") if value else default

    def choice(self, name: str, allowed: Collection[str], default: str = "") -> str:
        if not self[name]:
            return default
        for option in allowed:
            if fold(option) == fold(self[name]):
                return option
        raise InputError(
            "{field}: “{value}” is not one of {allowed}.", field=name, value=self[name][:40], allowed=", ".join(allowed)
        )

    def range(self, stem: str) -> Range | None:
        """From `stem`_min and `stem`_max, which go together."""
        low, high = self.number(f"{stem}_min"), self.number(f"{stem}_max")
        if low is None and high is None:
            return None
        if low is None or high is None:
            raise InputError("Give both {low} and {high}, or neither.", low=f"{stem}_min", high=f"{stem}_max")
        return low, high
