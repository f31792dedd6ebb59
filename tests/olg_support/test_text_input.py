import codecs

import pytest

from olg_support.errors import InputError
from olg_support.text_input import read_text, read_toml

TEXT = 'name = "Año de reformas €"\n[set]\nrate = 0.025\n'
CONTENT = {"name": "Año de reformas €", "set": {"rate": 0.025}}


def saved(folder, content):
    path = folder / "scenario.toml"
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return path


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r", "\r\r\n"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"])
def test_any_encoding_and_line_end_gives_the_same_content(tmp_path, encoding, line_end):
    assert read_toml(saved(tmp_path, TEXT.replace("\n", line_end).encode(encoding))) == CONTENT


def test_a_western_byte_among_utf8_and_a_separate_accent(tmp_path):
    assert read_text(saved(tmp_path, "日本 an\u0303o ".encode() + b"caf\xe9")) == "日本 año café"


@pytest.mark.parametrize(("word", "encoding"), [("中国", "gbk"), ("スペイン", "cp932"), ("한국", "cp949")])
def test_asian_code_pages_are_not_taken_for_western(tmp_path, word, encoding):
    with pytest.raises(InputError, match="neither UTF-8 nor Western"):
        read_text(saved(tmp_path, word.encode(encoding)))


def test_another_code_page_is_refused_until_it_is_named(tmp_path):
    path = saved(tmp_path, "a\nРоссия".encode("cp1251"))  # noqa: RUF001
    with pytest.raises(InputError, match=r"line 2.*UTF-8"):
        read_text(path)
    assert read_text(path, encoding="cp1251").endswith("Россия")
    with pytest.raises(InputError, match="not an encoding"):
        read_text(path, encoding="klingon")


@pytest.mark.parametrize(
    ("line", "hint"),
    [("rate = 2,5", "decimal point"), ("rate = 2.5%", "fraction"), ("name = reform", "in quotes"),
     ("name = \u201creform\u201d", "straight quotes"), ("rate: 3", "not a colon"), ("year = 2", "each key once"),
     (r'file = "C:\data\x.csv"', "backslash"), ("on = True", "lower case"), ('name = "open', "Close the quotes"),
     ("path = { 2000 = 1, }", "no comma after"), ("rate = .5", "zero before"), ("list = [1,", "brackets closed")],
)  # fmt: skip
def test_a_syntax_error_names_its_line_and_a_fix(tmp_path, line, hint):
    with pytest.raises(InputError, match=rf"scenario\.toml, line 2: .*{hint}"):
        read_toml(saved(tmp_path, f"year = 1\n{line}\n"))


@pytest.mark.parametrize(
    ("content", "cause"),
    [(b"", "is empty"), (codecs.BOM_UTF8 + b" \r\n", "is empty"), ("# rate = 1\n", "apart from comments"),
     (b"#" * 1_000_001, "limit of 1 MB"), ("a = " + "[" * 9000 + "]" * 9000, "nest"), ("a." * 99_000 + "a = 1", "nest"),
     ("a = " + "[" * 21 + "]" * 21, "nest"), (b"PK\x03\x04abc", "not a text file"), ("a = " + "9" * 9000, "not valid"),
     (TEXT.encode("utf-16")[:-1], "not valid utf-16")],
    ids=lambda value: value if len(value) < 20 and isinstance(value, str) else "file",
)  # fmt: skip
def test_unusable_files_are_refused(tmp_path, content, cause):
    with pytest.raises(InputError, match=cause):
        read_toml(saved(tmp_path, content))


def test_a_missing_file_or_a_folder(tmp_path):
    saved(tmp_path, TEXT)
    with pytest.raises(InputError, match=r'Did you mean "scenario\.toml"'):
        read_toml(tmp_path / "scenaro.toml")
    with pytest.raises(InputError, match="no such file"):
        read_toml(tmp_path / "absent" / "a.toml")
    with pytest.raises(InputError, match="is a folder"):
        read_toml(tmp_path)
