import codecs
import os
import stat

import pytest

from verify.files import InputError, read_text, write_atomically

TEXT = "Hölder: σ ≤ 2\nsecond line\n"


@pytest.fixture
def path(tmp_path):
    return tmp_path / "sample.txt"


@pytest.mark.parametrize("end", ["\n", "\r\n", "\r", "\r\r\n"])
@pytest.mark.parametrize(
    ("mark", "encoding"),
    [
        (b"", "utf-8"),
        (codecs.BOM_UTF8, "utf-8"),
        (codecs.BOM_UTF8 * 2, "utf-8"),
        (codecs.BOM_UTF16_LE, "utf-16-le"),
        (codecs.BOM_UTF16_BE, "utf-16-be"),
        (b"", "utf-16-le"),
        (b"", "utf-16-be"),
        (codecs.BOM_UTF32_LE, "utf-32-le"),
        (codecs.BOM_UTF32_BE, "utf-32-be"),
    ],
)
def test_every_encoding_and_line_end_gives_the_same_text(path, mark, encoding, end):
    path.write_bytes(mark + TEXT.replace("\n", end).encode(encoding))
    assert read_text(path, limit=1000) == TEXT


def test_a_code_page_is_used_only_on_request_and_only_where_needed(path):
    path.write_bytes("σ\r\nσ ".encode() + "Hölder\r\n".encode("latin-1"))
    with pytest.raises(InputError, match=r"sample\.txt:2: byte 0xF6 is not valid UTF-8"):
        read_text(path, limit=100)
    assert read_text(path, limit=100, fallback="latin-1") == "σ\nσ Hölder\n"


@pytest.mark.parametrize("data", [b"%PDF\n\0\xff\xfe\x01\x02", b"text and a \0 in the middle", bytes(64)])
def test_binary_files_are_refused(path, data):
    path.write_bytes(data)
    with pytest.raises(InputError, match="binary"):
        read_text(path, limit=100, fallback="latin-1")


def test_the_size_limit_is_exact(path):
    path.write_text("12345")
    assert read_text(path, limit=5) == "12345"
    with pytest.raises(InputError, match="limit of 4 bytes"):
        read_text(path, limit=4)


def test_what_is_no_file_is_named(path):
    with pytest.raises(InputError, match=r"sample\.txt: no such file"):
        read_text(path, limit=1)
    with pytest.raises(InputError, match="is a directory"):
        read_text(path.parent, limit=1)


def test_writing_gives_utf8_with_lf_and_makes_folders(tmp_path):
    path = tmp_path / "new" / "folder" / "out.txt"
    write_atomically(path, TEXT.replace("\n", "\r\n"))
    assert path.read_bytes() == TEXT.encode()
    assert list(path.parent.iterdir()) == [path]


@pytest.mark.skipif(os.name != "posix", reason="needs POSIX permissions and links")
def test_writing_keeps_permissions_and_links(path):
    path.write_text("old")
    write_atomically(fresh := path.with_name("fresh"), "")
    assert fresh.stat().st_mode == path.stat().st_mode
    path.chmod(0o640)
    (link := path.with_name("link")).symlink_to(path)
    write_atomically(link, "new")
    assert link.is_symlink()
    assert (path.read_text(), stat.S_IMODE(path.stat().st_mode)) == ("new", 0o640)


def test_a_failed_write_loses_nothing(path, monkeypatch):
    def full_disk(descriptor):
        raise OSError(28, "No space left on device")

    path.write_text("old")
    monkeypatch.setattr(os, "fsync", full_disk)
    with pytest.raises(InputError, match=r"sample\.txt: cannot write: no space left"):
        write_atomically(path, "new")
    assert path.read_text() == "old"
    assert list(path.parent.iterdir()) == [path]


def test_impossible_places_are_named(path):
    path.write_text("old")
    with pytest.raises(InputError, match="it is a directory"):
        write_atomically(path.parent, "")
    with pytest.raises(InputError, match=r"inside: cannot write"):
        write_atomically(path / "inside", "")
