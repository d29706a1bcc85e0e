"""Yes and no, as people type them and as spreadsheets save them in their own languages."""

from engine.errors import quoted
from engine.files.numbers import parse_number
from engine.files.words import as_typed, fold


def _pairs(words: str) -> dict[str, bool]:
    return {
        fold(word): meaning
        for pair in words.split()
        for word, meaning in zip(pair.split("/"), (True, False), strict=True)
    }


TRUTH_VALUES = _pairs(
    "true/false wahr/falsch vrai/faux verdadero/falso vero/falso verdadeiro/falso waar/onwaar "
    "sant/falskt sann/usann sand/falsk tosi/epätosi prawda/fałsz pravda/nepravda igaz/hamis "
    "doğru/yanlış DOĞRU/YANLIŞ истина/ложь істина/хибність αληθές/ψευδές αληθες/ψευδες "
    "adevărat/fals cert/fals egiazkoa/faltsua tõene/väär true()/false()"
)
_WORDS = TRUTH_VALUES | _pairs(
    "yes/no y/n t/f on/off ja/nein ja/nee ja/nej ja/nei oui/non sí/no si/no sì/no sim/não "
    "tak/nie ano/ne igen/nem kyllä/ei evet/hayır да/нет так/ні ναι/όχι 是/否 はい/いいえ 예/아니요"
)


def parse_flag(text: str) -> bool:
    """Raises ValueError, with the cause and mend. Access and Visual Basic write −1 for yes."""
    word = fold(as_typed(text)).removeprefix("=")
    if word in _WORDS:
        return _WORDS[word]
    try:
        number = parse_number(word)
    except ValueError:
        number = None
    if number not in (0, 1, -1):
        raise ValueError(f"{quoted(text)} is neither yes nor no. Write 1 or 0.")
    return bool(number)
