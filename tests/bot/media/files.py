"""Photos, PDFs and clips, made on the spot."""

import io
import subprocess
import wave

import font_source_sans_pro
from PIL import Image, ImageChops, ImageDraw, ImageFilter, ImageFont

from tests.fakes.server import Upload

OWN_FONT = font_source_sans_pro.font_files_ttf["SourceSansPro"]


def saved(picture, file_format="PNG", **options):
    picture.save(file := io.BytesIO(), file_format, **options)
    return file.getvalue()


def printed(lines, font_file=OWN_FONT):
    font = ImageFont.truetype(font_file, 26)
    width = int(max(font.getlength(line.replace("\t", "     ")) for line in lines)) + 110
    paper = Image.new("RGB", (width, 36 * len(lines) + 90), "#f6f3ea")
    pen = ImageDraw.Draw(paper)
    for row, line in enumerate(lines):
        cells = line.split("\t")
        places = {1: "m", 2: "lr", 3: "lmr"}[len(cells)]
        for cell, place in zip(cells, places, strict=True):
            x = {"l": 30, "m": width / 2, "r": width - 30}[place]
            pen.text((x, 70 + 36 * row), cell, "#3a3a40", font, place + "s")
    return paper


def photographed(paper, random):
    """On a table, seen at a slant, skewed by 2 to 9 degrees, unevenly lit, blurred, grainy and compressed."""
    table = random.choice(["#6b4a2f", "#30343a", "#b9b4a8"])
    photo = paper.rotate(random.choice([-1, 1]) * random.uniform(2, 9), Image.BICUBIC, expand=True, fillcolor=table)
    width, height = photo.size
    corners = [-40, -40, -40, height + 40, width + 40, height + 40, width + 40, -40]
    slanted = [each + random.uniform(-25, 25) for each in corners]
    photo = photo.transform((width + 80, height + 80), Image.QUAD, slanted, Image.BICUBIC, fillcolor=table)
    light = Image.linear_gradient("L").rotate(random.choice([0, 90, 180, 270])).point(lambda level: 255 - level // 3)
    photo = ImageChops.multiply(photo, light.resize(photo.size).convert("RGB"))
    photo = photo.filter(ImageFilter.GaussianBlur(random.uniform(0.8, 1.7)))
    grain = Image.frombytes("L", photo.size, random.randbytes(photo.width * photo.height)).convert("RGB")
    return saved(Image.blend(photo, grain, 0.08), "JPEG", quality=65)


def pdf(lines, size=(300, 700), trailer="", kerning=0):
    """It holds the whole left column before the right one, as generated invoices often do."""

    def kerned(cell):
        return " ".join(f"[{kerning} <{letter:02x}>] TJ" for letter in cell.encode("cp1252"))

    cells = [(column, row, cell) for row, line in enumerate(lines) for column, cell in enumerate(line.split("\t"))]
    text = "".join(
        f"BT /F 8 Tf {10 + 110 * column} {size[1] - 20 - 12 * row} Td {kerned(cell)} ET\n"
        for column, row, cell in sorted(cells)
    )
    font = "<</Type/Font/Subtype/Type1/BaseFont/Helvetica/Encoding/WinAnsiEncoding>>"
    objects = [
        "<</Type/Catalog/Pages 2 0 R>>",
        "<</Type/Pages/Kids[3 0 R]/Count 1>>",
        f"<</Type/Page/Parent 2 0 R/MediaBox[0 0 {size[0]} {size[1]}]/Contents 4 0 R/Resources<</Font<</F{font}>>>>>>",
        f"<</Length {len(text)}>>stream\n{text}endstream",
    ]
    body = "".join(f"{number} 0 obj\n{each}\nendobj\n" for number, each in enumerate(objects, 1))
    return f"%PDF-1.4\n{body}trailer\n<</Root 1 0 R{trailer}>>\n%%EOF".encode()


def wav(frames, rate=16_000):
    with wave.open(file := io.BytesIO(), "wb") as writer:
        writer.setparams((1, 2, rate, 0, "NONE", ""))
        writer.writeframes(frames)
    return file.getvalue()


def spoken(text, voice):
    return subprocess.run(
        ["espeak-ng", "-v", voice, "-s", "145", "--stdout", text], capture_output=True, check=True
    ).stdout


def encoded(sound, container="ogg", codec="libopus", **options):
    import av

    with av.open(io.BytesIO(sound)) as source, av.open(file := io.BytesIO(), "w", container, options) as target:
        stream = target.add_stream(codec, 48_000, layout="mono")
        stream.bit_rate = 32_000
        for frame in [*source.decode(audio=0), None]:
            target.mux(stream.encode(frame))
    return file.getvalue()


def boleta_upload(total="12.990"):
    lines = ["FARMACIA LA ESQUINA", "R.U.T. 76.000.000-0", "BOLETA ELECTRONICA", "Fecha 16/03/2026", "IVA $ 2.074"]
    return Upload("boleta.pdf", "application/pdf", pdf([*lines, f"TOTAL $ {total}", "EFECTIVO $ 20.000"]))
