"""`{% t "Zone {n}" n=3 %}` translates and escapes; `say` and `number` are the same as filters."""

from django import template

from portal import wording

register = template.Library()
register.filter("say", wording.say)
register.filter("number", wording.number)


@register.inclusion_tag("parts/field.html", takes_context=True)
def field(
    context: template.Context, name: str, label: str, hint: str = "", kind: str = "text", options: str = ""
) -> dict[str, object]:
    """A labelled input that shows `form[name]`: text, a tick, a range, a document, or a choice from `options`."""
    form = context["form"]
    values = {"value": form.get(name, ""), "low": form.get(f"{name}_min", ""), "high": form.get(f"{name}_max", "")}
    choices = [
        (key, words if isinstance(words, str) else wording.say(words))
        for key, words in context["options"].get(options or name, [])
    ]
    start, _, end = hint.partition("–")
    return {
        "name": name,
        "label": wording.say(label),
        "hint": hint,
        "kind": kind,
        "choices": choices,
        "from": start,
        "to": end,
        **values,
    }


@register.simple_tag
def t(message: str, **values: object) -> str:
    return wording.say(message, **values)
