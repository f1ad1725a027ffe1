import codecs
import os
from pathlib import Path

import pytest

from windsim.errors import InputError, collect_warnings
from windsim.io.text import read_text

TEXT = "α [°],name\n1.5,Träger\n"


@pytest.fixture
def read(tmp_path):
    def read(data, limit=1000):
        path = tmp_path / "file.txt"
        path.write_bytes(data)
        return read_text(path, limit=limit)

    return read


@pytest.mark.parametrize("mark", ["", "\ufeff"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le", "utf-16-be"])
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r", "\r\r\n"])
def test_unicode_and_line_endings(read, mark, encoding, newline):
    assert read((mark + TEXT.replace("\n", newline)).encode(encoding)) == TEXT


def test_code_page_is_named_where_it_matters(read):
    with collect_warnings() as warnings:
        assert read("a [°]".encode("cp1252")) == "a [°]"
        assert not warnings
        assert read("a\nTräger".encode("cp1252")) == "a\nTräger"
    assert "Windows-1252, which gives 'ä' on line 2" in warnings[0]


@pytest.mark.parametrize(("word", "encoding"), [("wiązar", "iso8859_2"), ("ｱｵ", "shift_jis")])
def test_letters_that_fall_on_symbols_are_named(read, word, encoding):
    with collect_warnings() as warnings:
        read(word.encode(encoding))
    assert "save the file as UTF-8" in warnings[0]


def test_empty_file_and_dos_end_mark(read):
    assert read(b"") == ""
    assert read(b"a\n\x1a") == "a\n"


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"a\n1\x002", "binary or damaged: line 2"),
        (b"\x89HDF\r\n\x1a\n" + bytes(100), "binary"),
        (b"PK\x03\x04abc", "workbook or an archive"),
        (TEXT.encode("utf-16")[:-1], "UTF-16 text, but line 2"),
        (codecs.BOM_UTF8 + b"a\n\xe4", "UTF-8 text, but line 2"),
        (TEXT.encode() + b"2,Tr\xe4ger", "line 3 is not.*mixed encodings"),
        (b"a" * 1001, "1,001 bytes, over the limit of 1,000"),
    ],
)
def test_refusals(read, data, message):
    with pytest.raises(InputError, match=f"file.txt .*{message}"):
        read(data)


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("absent", "does not exist"),
        (".", "is a folder"),
        ("a\0b", "cannot be read"),
        ("a" * 999, "cannot be"),
    ],
    ids=["absent", "folder", "nul", "long"],
)
def test_paths_that_are_no_file(tmp_path, name, message):
    with pytest.raises(InputError, match=message):
        read_text(tmp_path / name, limit=10)


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="needs named pipes")
def test_pipe_is_refused_without_waiting(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    with pytest.raises(InputError, match="pipe"):
        read_text(tmp_path / "pipe", limit=10)


def test_locked_file(tmp_path, monkeypatch):
    def refuse(path, mode):
        raise PermissionError(13, "Permission denied")

    (tmp_path / "file.txt").write_text("a")
    monkeypatch.setattr(Path, "open", refuse)
    with pytest.raises(InputError, match=r"cannot be read \(Permission denied\)"):
        read_text(tmp_path / "file.txt", limit=10)
