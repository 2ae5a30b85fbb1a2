"""The commands `check`, `grade` and `term`."""

import contextlib
import sys
from collections.abc import Iterator, Sized
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from swipt_edu import catalogue
from swipt_edu.cli.workspace import DEFAULT_FOLDER

if TYPE_CHECKING:
    from swipt_edu.grading.returning.summary import Summary

MOST_LISTED = 10
MasterPath = Annotated[
    Path | None,
    typer.Option("--master", metavar="PATH", help="Your own master, in place of the kit's."),
]
Seeds = Annotated[
    list[str] | None,
    typer.Option(
        "--seed", metavar="S", help="Each seed that you issued, or none for the practice copy."
    ),
]
Timeout = Annotated[
    float, typer.Option(metavar="S", min=0.1, help="Seconds for one statement or one check.")
]


def read_seeds(typed: list[str] | None) -> list[int | None]:
    try:
        return [None if each.casefold() == "none" else int(each) for each in typed or ()]
    except ValueError:
        raise ValueError("--seed takes the whole number that `issue` printed, or none.") from None


def check(
    notebook: Annotated[Path, typer.Argument(metavar="NOTEBOOK", help="Your saved lab.")],
    timeout: Timeout = 20.0,
) -> None:
    """Mark a saved lab as the grader will, before you hand it in."""
    from swipt_edu.grading.single import check_notebook

    with contextlib.suppress(ValueError):  # The clone's own copy is blank, and not where they work.
        within = notebook.resolve().relative_to(catalogue.ROOT / "exercises")
        if (own := catalogue.ROOT / DEFAULT_FOLDER / "exercises" / within).is_file():
            notebook = own
    print(check_notebook(notebook, timeout))


def grade(
    source: Annotated[
        list[Path] | None,
        typer.Argument(
            metavar="DOWNLOAD...", help="Zips from your course site, or folders. None regrades."
        ),
    ] = None,
    *,
    out: Annotated[
        Path, typer.Option(metavar="DIR", help="Where the results go. It remembers options.")
    ],
    gradebook: Annotated[
        Path | None, typer.Option(metavar="F", help="Your export, to fill in.")
    ] = None,
    column: Annotated[
        str | None, typer.Option(metavar="NAME", help="Its column for this lab.")
    ] = None,
    master: MasterPath = None,
    seed: Seeds = None,
    timeout: Annotated[
        float | None, typer.Option(metavar="S", min=0.1, help="For one statement. Default: 20.")
    ] = None,
    jobs: Annotated[
        int | None, typer.Option(metavar="N", min=1, help="At once. Default: the cores, up to 4.")
    ] = None,
    late_penalty: Annotated[
        str | None,
        typer.Option(metavar="25%", help="The share of the marks earned that late work loses."),
    ] = None,
    deadline: Annotated[
        str | None, typer.Option(metavar="TIME", help="Such as '2026-11-03 17:00', or none.")
    ] = None,
    groups: Annotated[
        Path | None,
        typer.Option(metavar="F", help="Canvas's group export, or a table of group,id."),
    ] = None,
    markers: Annotated[
        int | None,
        typer.Option(metavar="N", min=1, max=50, help="Split the written answers into N sheets."),
    ] = None,
    replace: Annotated[
        bool, typer.Option("--replace", help="Overwrite marks that the gradebook already holds.")
    ] = False,
) -> None:
    """Grade a class: marks, feedback pages, a report, a marking sheet and the filled gradebook."""
    from rich.console import Console
    from rich.progress import MofNCompleteColumn, Progress

    from swipt_edu._accel.threads import thread_count
    from swipt_edu.grading import batch

    jobs = jobs or min(4, thread_count())
    options = batch.Options(
        gradebook,
        column,
        master,
        read_seeds(seed),
        timeout,
        jobs,
        late_penalty,
        deadline,
        groups,
        markers,
        replace,
    )
    console = Console(stderr=True)
    columns = (*Progress.get_default_columns(), MofNCompleteColumn())
    try:
        with Progress(
            *columns, console=console, transient=True, disable=not console.is_terminal
        ) as bar:
            task = bar.add_task("Grading", total=None)

            def advance(done: int, total: int) -> None:
                bar.update(task, completed=done, total=total)
                if (
                    not console.is_terminal
                    and done
                    and 10 * done // total > 10 * (done - 1) // total
                ):
                    print(f"Graded {done} of {total}", file=sys.stderr, flush=True)

            summary = batch.grade(source or [], out, options, advance)
    except KeyboardInterrupt:
        print("Stopped. Run the same command to carry on from here.", file=sys.stderr)
        raise typer.Exit(130) from None

    lines = ("".join(filter(str.isprintable, line)) for line in _as_text(summary, out))
    print(*lines, sep="\n")


def term(
    folders: Annotated[
        list[Path], typer.Argument(metavar="MARKS_DIR...", help="Each lab's --out, in order.")
    ],
    out: Annotated[Path, typer.Option(metavar="FILE", help="A .csv, with an .html beside it.")],
    best: Annotated[
        int, typer.Option(metavar="N", min=1, help="How many labs count.")
    ] = catalogue.LABS_THAT_COUNT,
) -> None:
    """Put a class's labs side by side: totals, who is slipping, and the hardest exercises."""
    from swipt_edu.grading.term import Term

    if out.suffix.lower() not in (".csv", ".html"):
        raise ValueError(f"--out is {out}: end its name in .csv or .html. You get both.")
    whole = Term(folders, best)
    sheet, page, *kept = whole.write(out)
    print(
        f"{len(whole.students)} students, of whom {len(whole.concerns())} are missing or slipping."
    )
    print(f"Wrote {sheet} and {page}.", *(f"Your edited sheet is now {x}." for x in kept))


def _as_text(summary: "Summary", out: Path) -> Iterator[str]:
    def more(entries: Sized) -> list[str]:
        hidden = len(entries) - MOST_LISTED
        return [f"  … and {hidden} more, in report.html"] if hidden > 0 else []

    yield summary.headline
    if summary.questions:
        yield from ("", f"Questions for you. Answer each with a line in {out / 'adjustments.csv'}:")
        for question in summary.questions[:MOST_LISTED]:
            yield f"  {question.words}"
            yield from (f"    To {meaning}:  {line}" for meaning, line in question.answers)
        yield from more(summary.questions)
    for heading, entries in summary.lists.items():
        if entries:
            yield from ("", f"{heading}:", *(f"  {entry}" for entry in entries[:MOST_LISTED]))
            yield from more(entries)
    yield from ("", f"The results are in {out}. Open report.html first.")
    yield from (*summary.facts, *summary.warnings)
