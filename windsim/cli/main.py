"""The commands. Each imports what it needs when it runs, so that `--help` is quick."""

from __future__ import annotations

import io
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

import windsim
from windsim.cli.terminal import print_json, progress_bar, reporting
from windsim.errors import InputError, RunError

if TYPE_CHECKING:
    import xarray as xr

app = typer.Typer(
    help="Vibration of bridges and other slender structures under wind and pedestrians.",
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)

CaseFile = Annotated[Path, typer.Argument(metavar="CASE", help="The case file.")]
Overrides = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="KEY=VALUE", help="Override a key, such as wind.speed=30. Repeatable."),
]
Json = Annotated[bool, typer.Option("--json", help="Print the figures as JSON.")]
Output = Annotated[
    Path | None, typer.Option("-o", "--output", metavar="FILE", help="The netCDF file to write.")
]
Plots = Annotated[Path | None, typer.Option("--plots", metavar="FOLDER", help="Save plots in this folder.")]


def _print_version(wanted: bool) -> None:
    if wanted:
        typer.echo(f"windsim {windsim.__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Print the version.")
    ] = False,
) -> None:
    pass


@app.command()
def example(
    name: Annotated[str | None, typer.Argument(help="The example to copy.")] = None,
    folder: Annotated[Path | None, typer.Argument(help="Where to. Default: a folder of its name.")] = None,
) -> None:
    """List the shipped cases, or copy one into a folder."""
    from windsim.cli.examples import copy_example, example_titles

    with reporting():
        if name is None:
            for known, title in example_titles().items():
                typer.echo(f"{known:<20}{title}")
            return
        folder = folder or Path(name)
        copy_example(name, folder)
        typer.echo(f"Copied to {folder}. Next: windsim run {folder / 'case.toml'} -o {folder / 'result.nc'}")


@app.command()
def check(case: CaseFile, overrides: Overrides = None, as_json: Json = False) -> None:
    """Validate a case, and say what its run would be."""
    from windsim.cli.display import show_check

    with reporting():
        (print_json if as_json else show_check)(windsim.check(_load(case, overrides)))


@app.command()
def modes(case: CaseFile, overrides: Overrides = None, plots: Plots = None, as_json: Json = False) -> None:
    """List the natural modes of the empty structure."""
    from windsim.cli.display import show_modes
    from windsim.simulation.summary import summarise_modes

    with reporting():
        result = windsim.compute_modes(_load(case, overrides, plots))
        (print_json if as_json else show_modes)(summarise_modes(result) | _files(result, None, plots))


@app.command()
def wind(
    case: CaseFile,
    output: Output = None,
    overrides: Overrides = None,
    plots: Plots = None,
    as_json: Json = False,
) -> None:
    """Make the wind field alone."""
    from windsim.cli.display import show_wind
    from windsim.simulation.summary import summarise_wind

    with reporting():
        loaded = _load(case, overrides, plots)
        with progress_bar("Wind") as progress:
            result = windsim.generate_wind(loaded, output, progress=progress)
        with result:
            (print_json if as_json else show_wind)(summarise_wind(result) | _files(result, output, plots))


@app.command()
def run(
    case: CaseFile,
    output: Output = None,
    overrides: Overrides = None,
    plots: Plots = None,
    as_json: Json = False,
) -> None:
    """Simulate a case, and print a summary."""
    from windsim.cli.display import show_run
    from windsim.simulation.summary import summarise_run

    with reporting():
        loaded = _load(case, overrides, plots)
        with progress_bar("Running") as progress:
            result = windsim.run(loaded, output, progress=progress)
        with result:
            (print_json if as_json else show_run)(summarise_run(result) | _files(result, output, plots))


def _load(case: Path, overrides: list[str] | None, plots: Path | None = None) -> windsim.Case:
    from windsim.case.document import parse_assignment

    if plots and (blocking := [place for place in (plots, *plots.parents) if place.is_file()]):
        raise InputError(f"--plots {plots}: {blocking[0]} is a file. Name a folder.")
    return windsim.load_case(case, dict(map(parse_assignment, overrides or [])))


def _files(result: xr.Dataset, output: Path | None, plots: Path | None) -> dict[str, Any]:
    """Save the plots, and list all that was written."""
    written = [output] if output else []
    if plots:
        from windsim.report.sheets import save_sheets

        try:
            plots.mkdir(parents=True, exist_ok=True)
            written += save_sheets(result, plots)
        except OSError as error:
            raise RunError(f"The plots cannot be saved in {plots}: {error.strerror}.") from None
    return {"files": [str(path) for path in written]}


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")  # a Windows code page lacks some of the symbols
    app(prog_name="windsim")
