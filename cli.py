"""The `citybrush` command."""

import argparse
import sys
from collections.abc import Sequence
from pathlib import Path


def main(arguments: Sequence[str] | None = None) -> int:
    """Runs the command with the given arguments, or the process's, and returns its exit status."""
    parser = _parser()
    options = parser.parse_args(arguments)
    if abs(getattr(options, "seed", 0) or 0) >= 2**31:
        parser.error("the seed must be between -2147483647 and 2147483647")

    try:
        print(_run(options))
    except (RuntimeError, OSError) as error:  # a script gets an operator's report as a RuntimeError
        print(f"citybrush: {str(error).removeprefix('Error: ').strip()}", file=sys.stderr)
        return 1
    return 0


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="citybrush", description="Generate cities without a window."
    )
    commands = parser.add_subparsers(dest="command", required=True)
    demo = commands.add_parser("demo", help="paint, generate and render a sample city")
    _add_output_folder(demo, "out")
    demo.add_argument("--seed", type=int, default=0, help="each seed gives another city")
    demo.add_argument("--width", type=int, default=1600, help="picture width in pixels")
    gallery = commands.add_parser("gallery", help="render seven shots of generated towns")
    gallery.add_argument("shots", nargs="*", help="the shots to render (default: all)")
    _add_output_folder(gallery, "out/gallery")
    gallery.add_argument("--width", type=int, default=1024, help="picture width in pixels")
    gallery.add_argument("--samples", type=int, default=6, help="render samples per pixel")
    starters = commands.add_parser("starters", help="render the pictures of the starting points")
    starters.add_argument("names", nargs="*", help="the starting points to render (default: all)")
    _add_output_folder(starters, "out/starters")
    starters.add_argument("--samples", type=int, default=2, help="render samples per pixel")
    generate = commands.add_parser("generate", help="generate the city of a painted .blend")
    generate.add_argument("blend", type=Path, help="a file with a painted terrain")
    generate.add_argument("-o", "--output", type=Path, required=True, help="the .blend to write")
    generate.add_argument("--seed", type=int, help="the seed (default: the terrain's own)")
    generate.add_argument("--fresh", action="store_true", help="ignore the file's previous city")
    generate.add_argument("--plan", type=Path, help="also export the plan into this folder")
    return parser


def _add_output_folder(command: argparse.ArgumentParser, default: str) -> None:
    command.add_argument(
        "-o", "--output", type=Path, default=Path(default), help=f"folder (default: {default})"
    )


def _run(options: argparse.Namespace) -> str:
    """Loads Blender, carries out the chosen command, and returns a summary to print."""
    try:
        from .operators import batch, gallery, starters
    except ModuleNotFoundError as error:
        if error.name != "bpy":
            raise
        sys.exit('citybrush: this needs bpy. Install the "blender" extra, on Python 3.11 or 3.13.')
    from . import register

    register()
    output = options.output.resolve()
    if options.command == "demo":
        return batch.demo(output, seed=options.seed, width=options.width)
    if options.command == "gallery":
        return gallery.render(output, options.shots, width=options.width, samples=options.samples)
    if options.command == "starters":
        return starters.render_pictures(output, options.names, samples=options.samples)
    return batch.generate(
        options.blend.resolve(), output, seed=options.seed, fresh=options.fresh, plan=options.plan
    )


if __name__ == "__main__":
    sys.exit(main())
