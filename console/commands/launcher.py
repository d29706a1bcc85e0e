"""`idos launcher`."""

from typing import Annotated

import typer


def launcher(
    remove: Annotated[bool, typer.Option("--remove", help="Take it out again.")] = False,
) -> None:
    """Put IDoS Console in the desktop's menu, so that it opens with no terminal."""
    from console.menu_entry import add_entry, remove_entry

    typer.echo(remove_entry() if remove else add_entry())
