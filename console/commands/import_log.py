"""`idos import`."""

from pathlib import Path
from typing import Annotated, Any

import typer

from console.commands.terminal import (
    ForceFlag,
    JsonFlag,
    print_json,
    print_table,
    progress_bar,
    warn,
)
from engine.importing.options import USUAL_FEINT_PROBABILITY, USUAL_MAX_LABELS, Reading, Shaping


def _option(metavar: str, help_text: str, *names: str) -> Any:
    return typer.Option(*names, metavar=metavar, help=help_text, show_default=False)


def import_log(
    log: Annotated[Path, typer.Argument(metavar="LOG", help="CSV, TSV or JSON lines; or .gz.")],
    out: Annotated[
        Path | None, _option("FILE", "The scenario to write. Without it, only a preview.")
    ] = None,
    time: Annotated[str, _option("COL", "The column of times. Not needed for Suricata.")] = "",
    label: Annotated[str, _option("COL", "The column of labels, such as alert.category.")] = "",
    type_: Annotated[str, _option("COL", "The column of verdicts, if any.", "--type")] = "",
    feint: Annotated[list[str] | None, _option("VALUE", "A verdict that means a feint.")] = None,
    real: Annotated[
        list[str] | None, _option("VALUE", "A verdict that means real. Default: any other.")
    ] = None,
    feint_probability: Annotated[
        float | None,
        _option("P", f"Assume this share of feints. Without verdicts, {USUAL_FEINT_PROBABILITY}."),
    ] = None,
    keep: Annotated[
        list[str] | None, _option("COL=VALUE", "Use only such rows. * stands for any text.")
    ] = None,
    drop: Annotated[list[str] | None, _option("COL=VALUE", "Leave such rows out.")] = None,
    max_labels: Annotated[
        int, _option("N", f"Past this many labels ({USUAL_MAX_LABELS}), the rare become 'other'.")
    ] = USUAL_MAX_LABELS,
    playable: Annotated[
        bool, typer.Option("--playable", help="Choose the next three options to suit people.")
    ] = False,
    mean_gap: Annotated[float | None, _option("SECONDS", "Rescale to this mean gap.")] = None,
    max_gap: Annotated[float | None, _option("SECONDS", "Cap idle gaps, as played.")] = None,
    min_gap: Annotated[float | None, _option("SECONDS", "Part alerts that come at once.")] = None,
    pace: Annotated[float | None, _option("FACTOR", "Play this many times as fast.")] = None,
    no_clues: Annotated[
        bool, typer.Option("--no-clues", help="Fit feints and real attacks together.")
    ] = False,
    period: Annotated[int | None, _option("M", "The scenario's period.")] = None,
    name: Annotated[str, _option("TEXT", "The scenario's name. Default: the log's.")] = "",
    date: Annotated[str, _option("COL", "The column of dates, if apart from the times.")] = "",
    day_first: Annotated[
        bool | None,
        typer.Option("--day-first/--month-first", help="How to read 03/04/2025."),
    ] = None,
    time_unit: Annotated[str, _option("UNIT", "For numbers: s, ms, us, ns or days.")] = "",
    encoding: Annotated[str, _option("NAME", "Such as cp1251. Default: detected.")] = "",
    force: ForceFlag = False,
    as_json: JsonFlag = False,
) -> None:
    """Make a scenario from a real alert log.

    --feint, --real, --keep and --drop can be given more than once.
    """
    reading = Reading(
        time=time,
        label=label,
        type=type_,
        feint=tuple(feint or ()),
        real=tuple(real or ()),
        keep=tuple(keep or ()),
        drop=tuple(drop or ()),
        date=date,
        date_order="" if day_first is None else "day-first" if day_first else "month-first",
        time_unit=time_unit.strip().lower(),
        encoding=encoding,
    )
    shaping = Shaping(
        name=name,
        max_labels=max_labels,
        feint_probability=feint_probability,
        period=period,
        pace=pace,
        mean_gap=mean_gap,
        min_gap=min_gap,
        max_gap=max_gap,
        clues=not no_clues,
    )
    _import(log, out, reading, shaping.playable() if playable else shaping, force, as_json)


def _import(
    log: Path, out: Path | None, reading: Reading, shaping: Shaping, force: bool, as_json: bool
) -> None:
    from engine.importing import account
    from engine.importing.draft import draft_scenario
    from engine.importing.log import read_log

    if out:
        account.require_room_for_draft(log, out, force)  # Before minutes of reading.
    with progress_bar("Reading the log") as progress:
        alerts = read_log(log, reading, progress)
    draft = draft_scenario(alerts, shaping)
    if out:
        account.save_draft(draft, out, force)
    if as_json:
        print_json(account.as_data(draft))
    else:
        print_table(
            "\n".join([*account.account(draft), ""]),
            account.LABEL_COLUMNS,
            account.label_rows(draft),
        )
        typer.echo(f"\nWrote {out}." if out else "\nNothing was written. To save it, give --out.")
    if warning := account.pace_warning(draft):
        warn(warning)
