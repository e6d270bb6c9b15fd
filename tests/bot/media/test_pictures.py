import io
import math
import struct
import subprocess
import sys
import zlib

import pytest
from hypothesis import given
from hypothesis import strategies as st
from PIL import ExifTags, Image

from bot.media import Reason, pictures
from bot.media.rows import Box, lines_of
from tests.bot.media import files

NOISE = Image.effect_noise((200, 100), 60).convert("RGB")


def png_claiming(width, height):
    data = files.saved(Image.new("1", (1, 1)))
    header = b"IHDR" + struct.pack(">II", width, height) + data[24:29]
    return data[:12] + header + struct.pack(">I", zlib.crc32(header)) + data[33:]


def test_a_model_gets_a_small_upright_picture_that_tells_nothing_else():
    exif = Image.Exif()
    exif[ExifTags.Base.Orientation], exif[ExifTags.Base.Make] = 6, "Secret phone"
    photo = files.saved(NOISE, "JPEG", exif=exif, comment="Secret place")

    reduced = pictures.reduced_jpeg(photo, longest_side=100)

    assert Image.open(io.BytesIO(reduced)).size == (50, 100)
    assert b"Secret" not in reduced


@pytest.mark.parametrize(("mode", "colour", "seen"), [("RGBA", 0, 255), ("LA", 0, 255), ("I;16", 0x8000, 128)])
def test_transparent_is_white_and_deep_grey_stays_grey(mode, colour, seen):
    assert pictures.open_picture(files.saved(Image.new(mode, (4, 4), colour))).getpixel((0, 0)) == (seen,) * 3


@pytest.mark.parametrize("side", [8100, 60_000])
def test_too_many_pixels_are_refused_by_the_header_alone(side, refusal):
    assert refusal(pictures.open_picture, png_claiming(side, side)) is Reason.TOO_MANY_PIXELS


def test_a_pdf_cannot_hide_too_many_pixels(refusal):
    scan = files.saved(NOISE, "PDF").replace(b"/Width 200", b"/Width 90000").replace(b"/Height 100", b"/Height 9000")

    assert refusal(pictures.open_picture, scan) is Reason.TOO_MANY_PIXELS


@pytest.mark.parametrize(
    "data",
    [b"", b"MZ program", b"%PDF-1.7 and no more", files.saved(NOISE, "JPEG")[:900], files.saved(NOISE)[:900]],
    ids=["empty", "program", "pdf", "jpeg", "png"],
)
def test_a_broken_file_is_damaged(data, refusal):
    assert refusal(pictures.open_picture, data) is Reason.DAMAGED


def test_heic_is_not_called_damaged(refusal):
    assert refusal(pictures.open_picture, b"\x00\x00\x00\x18ftypheic" + bytes(40)) is Reason.UNSUPPORTED


def test_a_pdf_with_a_password_is_locked(refusal):
    lock = f"/ID[<01><01>]/Encrypt<</Filter/Standard/V 1/R 2/P -4/O<{'ab' * 32}>/U<{'cd' * 32}>>>"

    assert refusal(pictures.text_layer, files.pdf(["Total"], trailer=lock)) is Reason.LOCKED


@pytest.mark.parametrize("kerning", [0, 40, -90])
def test_a_pdfs_columns_are_joined_into_lines(kerning):
    document = files.pdf(["El Ñandú\t$1.000", "TOTAL\t$1.190"], kerning=kerning)

    assert pictures.text_layer(document) == ["El Ñandú $1.000", "TOTAL $1.190"]


def test_a_huge_page_is_rendered_small():
    assert pictures.open_picture(files.pdf(["Total"], size=(14_000, 7_000)), longest_side=500).size == (500, 250)


@given(st.floats(-0.35, 0.35), st.randoms())
def test_a_label_meets_its_amount_under_any_skew(angle, random):
    def box(text, x, y):
        cos, sin = math.cos(angle), math.sin(angle)
        return Box(text, x * cos - y * sin, x * sin + y * cos + random.uniform(-3, 3), 150, 30, angle)

    boxes = [box(f"{side}{row}", x, 34 * row) for row in range(5) for side, x in (("left", 0), ("right", 700))]

    assert lines_of(random.sample(boxes, len(boxes))) == [f"left{row} right{row}" for row in range(5)]


def test_importing_the_package_loads_no_engine():
    script = "import sys, bot.media.speech, bot.media.receipts; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout.split()

    assert not {"PIL", "numpy", "av", "pypdfium2", "faster_whisper", "rapidocr"} & set(loaded)
