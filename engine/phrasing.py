"""Numbers as people read them."""


def signed(value: float, digits: int = 1, *, plus: bool = False) -> str:
    """With a true minus sign, and none on a value that rounds to zero."""
    return f"{value:{'+' * plus}z,.{digits}f}".replace("-", "−")


def amount(value: float) -> str:
    """A cost, with the decimals that its size calls for."""
    if 1e-9 < abs(value) < 0.095:
        return f"{value:.2g}".replace("-", "−")
    text = signed(value, 2 if abs(value) < 1 else 1)
    return text.rstrip("0").rstrip(".")


def percent(share: float) -> str:
    """With a decimal near 0 and 100, where a whole number would hide much."""
    return f"{share:z.{int(0.0005 <= min(share, 1 - share) < 0.0995)}%}"


def duration(seconds: float) -> str:
    if 0 < seconds < 0.1:
        return f"{seconds * 1000:.3g} ms"
    for unit, size in (("days", 86_400), ("h", 3600), ("min", 60)):
        if seconds >= 2 * size:
            return f"{round(seconds / size, 1):,.10g} {unit}"
    return f"{seconds:.3g} s"


def clock_text(seconds: float) -> str:
    minutes, second = divmod(max(0, int(seconds)), 60)
    hours, minute = divmod(minutes, 60)
    return f"{hours}:{minute:02}:{second:02}" if hours else f"{minute:02}:{second:02}"


def counted(count: int, thing: str) -> str:
    return f"{count:,} {thing}{'' if count == 1 else 's'}"


def either(names: list[str]) -> str:
    return " or ".join(filter(None, (", ".join(names[:-1]), *names[-1:])))


def both(names: list[str]) -> str:
    return " and ".join(filter(None, (", ".join(names[:-1]), *names[-1:])))
