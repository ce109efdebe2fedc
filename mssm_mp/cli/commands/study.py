from typing import Annotated

import typer


def command(
    file: Annotated[str, typer.Argument(help="The study, in TOML.")],
    output: Annotated[str, typer.Option(metavar="DIR", help="The folder of its results and report.")],
    quick: Annotated[bool, typer.Option("--quick", help="Run the size in the file's [quick] table.")] = False,
    tiny: Annotated[bool, typer.Option("--tiny", help="Run the size in [tiny], to try a set-up.")] = False,
    workers: Annotated[
        int | None, typer.Option(metavar="N", help="Local processes. Default: one a core.")
    ] = None,
    scheduler: Annotated[str | None, typer.Option(metavar="ADDRESS", help="Use this Dask cluster.")] = None,
    retry_failed: Annotated[bool, typer.Option("--retry-failed", help="Run the failed runs again.")] = False,
    dry_run: Annotated[bool, typer.Option("--dry-run", help="Check the file and count its runs.")] = False,
    report_only: Annotated[
        bool, typer.Option("--report-only", help="Report on what is stored so far.")
    ] = False,
) -> None:
    """Run every solver of a study on every instance, and report. The same command resumes."""
    from mssm_mp.cli import study_view
    from mssm_mp.cli.messages import plain_warnings
    from mssm_mp.studies.run import Study

    with plain_warnings():
        study = Study(file, output, "tiny" if tiny else "quick" if quick else "full")
        study_view.show_plan(study.plan, study.status(retry_failed))
        if dry_run:
            return
        if not report_only:
            with study_view.showing_progress() as progress:
                study.run(workers, scheduler, retry_failed, progress)
        study_view.show_end(study.report(), study.report_path)
