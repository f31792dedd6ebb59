import pytest

from benchmarks import browsing

NAME = "<script>alert(1)</script>"


@pytest.fixture(scope="module")
def served(tmp_path_factory):
    """The real command, opened with a file of the user's whose texts all look like markup."""
    file = tmp_path_factory.mktemp("own files") / "mine.toml"
    file.write_text(
        f'name = "{NAME}"\nnotes = "<img src=x onerror=alert(2)>"\nextends = "spain-2024"\n'
        '[economy]\nlabel = "<b>Iberia</b>"\n[[news]]\nyear = 2026\nscale.immigration = 0.9\n'
    )
    with browsing.explorer(str(file)) as served:
        yield served
