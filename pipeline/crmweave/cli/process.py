"""What every command needs of its process: streams, signals, and errors without a traceback."""

import atexit
import errno
import gc
import logging
import signal
import sys
from typing import Any

import click

from crmweave import progress
from crmweave.cli.streams import OutputError, guard_streams
from crmweave.cli.usage_errors import advice_on
from crmweave.findings import InputError

_MOST_PROBLEMS = 200


class Program(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(self.commands)

    def main(self, *args: Any, **kwargs: Any) -> Any:
        guard_streams()
        try:
            try:
                return super().main(*args, **kwargs)
            finally:
                sys.stdout.flush()
        except OutputError as error:
            if isinstance(error.cause, BrokenPipeError):  # the reader has seen enough, as `head` does
                sys.exit(141)
            reason = "It is closed" if error.cause.errno == errno.EBADF else error.cause.strerror
            say(f"Error: Standard output cannot be written: {reason}. Send it somewhere else.")
            say("Any file that the command has already saved stays saved.")
            sys.exit(2)

    def invoke(self, ctx: click.Context) -> Any:
        _prepare(ctx)
        try:
            return super().invoke(ctx)
        except click.exceptions.NoArgsIsHelpError:
            raise
        except click.UsageError as error:
            raise click.UsageError(
                printable("\n".join([error.format_message(), *advice_on(error)])), error.ctx
            ) from None
        except InputError as error:
            for finding in error.findings[:_MOST_PROBLEMS]:
                say(f"{'Error' if finding.kind == 'unusable' else 'Also'}: {finding}")
            if len(error.findings) > _MOST_PROBLEMS:
                say(f"… and {len(error.findings) - _MOST_PROBLEMS:,} more.")
            ctx.exit(2)
        except BrokenPipeError:  # of a pipe that -o names
            ctx.exit(141)
        except KeyboardInterrupt:
            say("\nInterrupted.")
            ctx.exit(130)
        except MemoryError:
            say(
                "Error: There is not enough memory for this source. "
                "Close other programs, or use a computer with more memory."
            )
            ctx.exit(2)


def say(text: str) -> None:
    """Progress and notices go to standard error, so that results can be piped."""
    click.echo(printable(text), err=True)


def printable(text: str) -> str:
    """A user's text must not steer the terminal."""
    return text.translate(_CONTROLS)


def one_line(text: str) -> str:
    return printable(text).replace("\n", " ").replace("\t", " ")


_CONTROLS = dict.fromkeys((*range(9), *range(11, 32), *range(127, 160)), "\N{REPLACEMENT CHARACTER}")


def _prepare(ctx: click.Context) -> None:
    progress.shown.set(sys.stderr.isatty())
    # rdflib logs a traceback for each date before the year 1, which XSD allows.
    logging.getLogger("rdflib").setLevel(logging.CRITICAL)
    # Leaving by an exception lets half-written files be cleared away.
    previous = signal.signal(signal.SIGTERM, lambda number, _: sys.exit(128 + number))
    ctx.call_on_close(lambda: signal.signal(signal.SIGTERM, previous))
    # An archive is millions of small objects with no cycles; looking for some costs a third of the time.
    thresholds = gc.get_threshold()
    gc.set_threshold(20_000_000, 50, 100)
    ctx.call_on_close(lambda: _restore_collector(thresholds))
    atexit.register(gc.freeze)  # nor need Python look for them as the process ends


def _restore_collector(thresholds: tuple[int, int, int]) -> None:
    # This moves every object to the oldest generation. Otherwise the next allocation would have them all scanned.
    gc.freeze()
    gc.unfreeze()
    gc.set_threshold(*thresholds)
