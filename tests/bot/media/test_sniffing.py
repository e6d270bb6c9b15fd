import pytest
from hypothesis import given
from hypothesis import strategies as st
from PIL import Image

from bot.media.sniffing import FileType, Kind, sniff
from tests.bot.media import files

WEBM = b"\x1aE\xdf\xa3\x9fB\x82\x84webm" + bytes(60)
MP4 = b"\x00\x00\x00\x1cftypiso5" + bytes(5000) + b"hdlr" + bytes(8)


@pytest.mark.parametrize("file_format", ["JPEG", "PNG", "GIF", "WEBP", "TIFF", "BMP", "AVIF"])
def test_a_picture_has_the_type_that_it_was_saved_as(file_format):
    found = sniff(files.saved(Image.new("RGB", (8, 8)), file_format))

    assert (found.kind, found.media_type) == (Kind.PICTURE, Image.MIME[file_format])


@pytest.mark.parametrize(
    ("data", "expected"),
    [
        (b"OggS\x00\x02" + bytes(22) + b"OpusHead", ("audio", "audio/ogg", "ogg")),
        (WEBM + b"\x86\x86A_OPUS", ("audio", "audio/webm", "webm")),
        (WEBM + b"\x86\x86A_OPUS\x86\x85V_VP8", ("other", "video/webm", "webm")),
        (MP4 + b"soun", ("audio", "audio/mp4", "m4a")),
        (MP4 + b"vide", ("other", "video/mp4", "mp4")),
        (b"ID3\x04\x00\x00", ("audio", "audio/mpeg", "mp3")),
        (b"\xff\xfb\x90\x00", ("audio", "audio/mpeg", "mp3")),
        (files.wav(bytes(8)), ("audio", "audio/wav", "wav")),
        (b"\x00\x00\x00\x18ftypheic\x00\x00\x00\x00mif1", ("picture", "image/heic", "heic")),
        (files.pdf([]), ("pdf", "application/pdf", "pdf")),
        (b"\xef\xbb\xbf\r\n" + files.pdf([]), ("pdf", "application/pdf", "pdf")),
    ],
    ids=lambda value: value[1] if isinstance(value, tuple) else "",
)
def test_a_file_is_known_by_its_bytes(data, expected):
    assert sniff(data) == FileType(*expected)


@given(
    st.sampled_from(["", "Fecha;Monto\n", "BMW;12000\n", "ID3,name\n", "<svg>", "<html>"]),
    st.text("abc;,12 \n", max_size=40),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"]),
)
def test_a_text_file_is_never_taken_for_media(start, rest, encoding):
    assert sniff((start + rest).encode(encoding)) == FileType(Kind.OTHER, "application/octet-stream", "bin")
