"""The fields of a condition, which stand at the top of a scenario and in each block."""

from collections.abc import Callable

from console.screens.editor.fields import Choice, Number, Percent, Setting
from console.screens.editor.form import Form

HIGHLIGHTS = {
    "periodic": "One in every few",
    "random": "At random",
    "priority": "Those of high priority",
}
OTHERS = {"pale": "Pale", "hidden": "Hidden", "loud": "Just as bright and loud"}
CHOICES = {"forced": "The console does", "free": "The participant chooses"}


def add_condition(form: Form, setting: Callable[[str], Setting], inherits: bool) -> None:
    highlight, choice = setting("highlight"), setting("choice")
    period = Number("One alert in", setting("period"), "A number, or “adaptive”.")
    lifetime = Number("Alerts wait (s)", setting("lifetime_seconds"))
    form.line(
        (Choice("Highlighted alerts", highlight, HIGHLIGHTS, inherits), 2),
        period.only_if(lambda: highlight.in_effect() != "priority"),
    )
    form.line(
        (Choice("Who opens alerts", choice, CHOICES, inherits), 2),
        lifetime.only_if(lambda: choice.in_effect() == "free"),
    )
    form.line(
        (Choice("The other alerts", setting("others"), OTHERS, inherits), 2),
        Percent("Feints (%)", setting("feint_probability")),
    )
