"""`idos check` names a file's keys and other commands. The editor names its own fields instead."""

import re

_FIELDS = {
    r"setup_seconds = (\d+)": r"a set-up of \1 s",
    r"setup_seconds": "“Set-up (s)”",
    r"evidence_seconds": "“Evidence (s)”",
    r"feint\.correct_cost": "“Feint, called a feint”",
    r"feint\.incorrect_cost": "the cost of “Feint, called real”",
    r"real\.incorrect_cost": "the cost of “Attack, called a feint”",
    r"real\.unknown_cost": "a higher cost for “Attack, left unjudged”",
    r"the unknown costs": "the costs of alerts left unjudged",
    r"sure in \[observer\]": "“Sure (%)”, under “How many people?”",
    r'streams = "own" under \[study\]': "“Participants' alerts” to “Each gets their own”",
    r"Set markdown = true under \[study\]": "Tick “Format the consent”",
    r'highlight = "random"': "“Highlighted alerts” to “At random”",
    r'its answer: "rating", .*"text"': "“Answered with”",
    r"'min' and 'max'": "“At least” and “At most”",
    r"`idos simulate`": "the simulation",
}


def in_the_forms_words(finding: str) -> str:
    """As a sentence."""
    for key, field in _FIELDS.items():
        finding = re.sub(key, field, finding)
    return finding[0].upper() + finding[1:]
