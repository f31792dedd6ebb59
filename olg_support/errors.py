"""The two ways a command can fail, each with its exit status."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from difflib import get_close_matches


class OlgError(Exception):
    """A failure whose message is written for the user."""

    exit_status = 1


class InputError(OlgError, ValueError):
    """A scenario, file or argument cannot be used."""

    exit_status = 2


class SolveError(OlgError, RuntimeError):
    """The input is well formed, but no solution was found."""

    exit_status = 3


@contextmanager
def located(*places: str) -> Iterator[None]:
    """Put the places, such as a file's name, before the message of any failure, and keep its type."""
    try:
        yield
    except OlgError as error:
        error.args = (": ".join([*filter(None, places), str(error)]),)
        raise


def suggestion(word: str, choices: Iterable[str]) -> str:
    """A sentence that offers the nearest choice, or lists the choices when none is near."""
    by_lower_case = {choice.lower(): choice for choice in choices}
    nearest = get_close_matches(word.lower()[:200], by_lower_case, n=1)
    if nearest:
        return f'Did you mean "{by_lower_case[nearest[0]]}"?'
    names = sorted(by_lower_case.values())
    return f"Choose from: {', '.join(names[:30])}{', ...' if len(names) > 30 else ''}."
