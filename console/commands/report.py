"""`idos report`."""

from pathlib import Path
from typing import Annotated

import typer

from console.commands.export import SESSIONS_HELP, IncludeSimulated, SkipDamaged
from console.commands.terminal import ForceFlag, progress_bar, warn
from console.folders import remember_output


def report(
    paths: Annotated[list[Path], typer.Argument(metavar="PATH...", help=SESSIONS_HELP)],
    out: Annotated[Path, typer.Option(help="The page to write.")] = Path("report.html"),
    include_simulated: IncludeSimulated = False,
    skip_damaged: SkipDamaged = False,
    force: ForceFlag = False,
) -> None:
    """Write one HTML page, with plots, on a session or a group."""
    from engine.report.page import write_report

    with progress_bar("Writing the report") as progress:
        written = write_report(
            paths,
            out,
            warn,
            progress,
            include_simulated=include_simulated,
            skip_damaged=skip_damaged,
            force=force,
        )
    remember_output(out)
    typer.echo(written)
