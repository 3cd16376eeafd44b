"""The benchmark command."""

from collections.abc import Callable
from pathlib import Path
from tempfile import TemporaryDirectory

import click

from bench import markdown
from bench.analyser import ROOT, run_unbraid
from bench.corpus import read_goals
from bench.families import FAMILIES
from bench.journal import Journal
from bench.machine import describe
from bench.run import Run
from bench.sections import classics, comparison, growth, parallel, startup, whole_corpus

SECTIONS: dict[str, Callable[[Run], markdown.Section]] = {
    "start-up": startup.measure,
    "maude-npa": comparison.measure,
    "corpus": whole_corpus.measure,
    "scyther": classics.measure,
    "growth": growth.measure,
    "cores": parallel.measure,
}
_FILE = click.Path(exists=True, dir_okay=False, path_type=Path)
_FOLDER = click.Path(exists=True, file_okay=False, path_type=Path)
_POSITIVE = click.IntRange(min=1)


@click.command(context_settings={"show_default": True})
@click.argument("prefixes", nargs=-1)
@click.option("--corpus", type=_FOLDER, help="Holds verdicts.tsv. [default: ../shared/corpus]")
@click.option("--maude-npa", type=_FILE, help="The file maude-npa.maude; needs `maude`.")
@click.option("--scyther", type=_FOLDER, help="A checkout of Scyther, built in place.")
@click.option("--journal", type=Path, default=".bench/journal.jsonl", help="Resumes from here.")
@click.option("--only", type=click.Choice(list(SECTIONS)), multiple=True, help="A section.")
@click.option("--cap", type=_POSITIVE, default=240, help="CPU seconds for a peer's run.")
@click.option("--timeout", type=_POSITIVE, default=20, help="Seconds for a goal of unbraid's.")
@click.option("--jobs", type=_POSITIVE, default=2, help="Processes at a time.")
@click.option("--partial", is_flag=True, help="Use only the Maude-NPA runs in the journal.")
@click.option("--write", type=_FILE, help="Put the figures in this page, and plots beside it.")
def main(
    prefixes: tuple[str, ...],
    corpus: Path | None,
    maude_npa: Path | None,
    scyther: Path | None,
    journal: Path,
    only: tuple[str, ...],
    cap: int,
    timeout: int,
    jobs: int,
    partial: bool,
    write: Path | None,
) -> None:
    """Time whole processes, and print the figures as Markdown.

    PREFIXES, such as classic/ or choice/HB-TLS.maude:0, select goals of the corpus.
    """
    if write and not markdown.has_block(write):
        raise click.UsageError(f"{write} needs the lines {markdown.BEGIN} and {markdown.END}")
    corpus = corpus or ROOT.parent / "shared/corpus"
    if (corpus / "verdicts.tsv").is_file():
        goals = [goal for goal in read_goals(corpus) if goal.label.startswith(prefixes or "")]
    else:
        click.echo(f"{corpus} has no verdicts.tsv: only the generated families run", err=True)
        goals = []
    with TemporaryDirectory() as folder:
        scratch, images = Path(folder), write.parent / "images" if write else None
        run = Run(
            Journal(journal),
            goals,
            scratch,
            images,
            maude_npa,
            scyther,
            cap,
            timeout,
            jobs,
            partial,
        )
        _warm_up(scratch)
        sections = [
            measure(run) for name, measure in SECTIONS.items() if name in (only or SECTIONS)
        ]
    figures = markdown.render(describe(jobs, bool(maude_npa)), sections)
    if write:
        markdown.replace_block(write, figures)
        for plot in filter(None, (section.plot for section in sections)):
            plot()
    click.echo(figures)


def _warm_up(scratch: Path) -> None:
    """Fill unbraid's cache, so that no measurement pays for it."""
    path = scratch / "warm-up.braid"
    path.write_text(FAMILIES[0].text(2), encoding="utf-8")
    run_unbraid(path)


if __name__ == "__main__":
    main()
