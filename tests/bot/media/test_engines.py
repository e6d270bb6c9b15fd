"""Real Whisper and real OCR, on synthetic voices and drawn receipts. With -s, it prints what each one gave."""

import io
import os
from collections import Counter
from decimal import Decimal
from random import Random

import pytest
from PIL import Image, ImageDraw

from bot.language import Context, parse
from bot.media import NoEngine, Reason, Unreadable, receipts, speech
from tally import checkup
from tests.bot.media import files, other_layouts
from tests.bot.media.layouts import TODAY, boleta
from tests.fakes.server import Upload

pytestmark = pytest.mark.engines

FONTS = ["DejaVuSansMono.ttf", "LiberationMono-Regular.ttf", "LiberationSansNarrow-Regular.ttf", files.OWN_FONT]
SPEAKERS = {"es-CL": ("es-419", "CLP"), "es-MX": ("es-419", "MXN"), "en-US": ("en-us", "USD")}
CLIPS = [
    ("es-CL", "compré pan por dos mil trescientos pesos", "2300"),
    ("es-CL", "pagué veinte lucas de luz", "20000"),
    ("es-CL", "gasté cuarenta y cinco mil en el supermercado", "45000"),
    ("es-CL", "ayer el taxi me costó siete mil ochocientos", "7800"),
    ("es-MX", "pagué trescientos ochenta pesos de gasolina", "380"),
    ("es-MX", "gasté noventa y cinco pesos en comida", "95"),
    ("es-MX", "recibí nueve mil pesos de sueldo", "9000"),
    ("es-MX", "compré unos zapatos de mil cuatrocientos pesos", "1400"),
    ("en-US", "I spent eighteen dollars and forty cents on dinner", "18.40"),
    ("en-US", "I paid sixty five dollars for gas", "65"),
    ("en-US", "got paid two thousand three hundred dollars", "2300"),
    ("en-US", "bought groceries for thirty two dollars yesterday", "32"),
]


@pytest.fixture(autouse=True)
def _model(settings):
    settings.WHISPER_MODEL = os.environ.get("TEST_WHISPER_MODEL", settings.WHISPER_MODEL)
    settings.OFFLINE = True


def test_most_spoken_amounts_reach_the_parser():
    right = 0
    for locale, said, amount in CLIPS:
        voice, currency = SPEAKERS[locale]
        heard = speech.transcribe(files.encoded(files.spoken(said, voice)), locale)
        amounts = [call.arguments.get("amount", 0) for call in parse(heard, Context(locale, currency, TODAY)).calls]
        right += list(map(Decimal, amounts)) == [Decimal(amount)]
        print(f"{said} -> {heard} -> {amounts}")
    print(f"{right} of {len(CLIPS)} amounts")

    assert right >= 0.75 * len(CLIPS)


@pytest.mark.parametrize(
    ("container", "codec", "options"),
    [("webm", "libopus", {"live": "1"}), ("mp4", "aac", {"movflags": "frag_keyframe+empty_moov"}), ("mp3", "mp3", {})],
)
def test_what_browsers_record_is_heard(container, codec, options):
    clip = files.encoded(files.spoken("I spent 40 dollars on books", "en-us"), container, codec, **options)

    assert "40" in speech.transcribe(clip, "en")


def test_bad_clips_are_refused(refusal):
    hiss = files.wav(Random(0).randbytes(96_000))

    assert refusal(speech.transcribe, files.encoded(files.wav(bytes(96_000))), "es") is Reason.SILENCE
    assert refusal(speech.transcribe, files.encoded(hiss), "en") is Reason.SILENCE
    assert refusal(speech.transcribe, files.wav(bytes(16_000 * 121), rate=8000), "es") is Reason.TOO_LONG
    assert refusal(speech.transcribe, b"OggS" + bytes(500), "es") is Reason.DAMAGED


def test_a_model_that_is_not_there_is_the_operators_to_mend(settings, tmp_path):
    settings.WHISPER_MODEL = str(tmp_path)

    with pytest.raises(NoEngine, match="WHISPER_MODEL"):
        speech.load()


def test_nine_totals_in_ten_are_right():
    right, layouts = Counter(), other_layouts.LAYOUTS * 4
    for seed, layout in enumerate(layouts, 1000):
        paper = layout(random := Random(seed))
        photo = files.photographed(files.printed(paper.lines, random.choice(FONTS)), random)
        try:
            found = receipts.read(photo, "es-CL", TODAY)
        except Unreadable:
            found = None
        truth = {"total": paper.total, "date": paper.day, "merchant": paper.merchant, "currency": paper.currency}
        wrong = [name for name, value in truth.items() if getattr(found, name, None) != value]
        right.update(truth.keys() - wrong)
        print(layout.__name__, found, wrong)
    print(f"{dict(right)} of {len(layouts)}")

    assert right["total"] >= 0.9 * len(layouts)


@pytest.mark.parametrize(("degrees", "file_format"), [(90, "JPEG"), (180, "WEBP"), (270, "PDF")])
def test_a_photo_or_scan_is_read_any_way_up(degrees, file_format):
    paper = boleta(random := Random(degrees))
    photo = Image.open(io.BytesIO(files.photographed(files.printed(paper.lines), random))).rotate(degrees, expand=True)

    assert receipts.read(files.saved(photo, file_format), "es-CL", TODAY).total == paper.total


def drawn_cat():
    cat = Image.effect_noise((600, 600), 30).convert("RGB")
    pen = ImageDraw.Draw(cat)
    pen.ellipse((120, 180, 480, 500), "orange")
    for x in (200, 400):
        pen.polygon([(x - 60, 260), (x, 90), (x + 60, 260)], "orange")
        pen.circle((x, 320), 22, "green")
    return cat


def test_a_cat_is_no_receipt(refusal):
    cat = drawn_cat()

    for picture in (cat, cat.resize((1, 1)), cat.resize((3000, 2))):
        assert refusal(receipts.read, files.saved(picture), "en-US", TODAY) is Reason.NO_RECEIPT


@pytest.mark.parametrize("channel", ["web", "chat", "whatsapp_chat"])
def test_a_voice_note_and_a_receipt_reach_the_ledger_and_nothing_else_does(ana, request, channel):
    chat = ana if channel == "web" else request.getfixturevalue(channel)
    send = ana.uploads if channel == "web" else chat.sends
    paper = boleta(random := Random(7))

    def hears(sound):
        return send(Upload("voice.ogg", "audio/ogg", files.encoded(sound)))

    def sees(photo):
        return send(Upload("photo.jpg", "image/jpeg", photo))

    assert "No escuché nada" in hears(files.wav(bytes(96_000)))
    assert "No veo una compra" in sees(files.saved(drawn_cat(), "JPEG"))
    assert " de luz" in hears(files.spoken("pagué veinte lucas de luz", "es-419")).splitlines()[0]
    assert sees(photo := files.photographed(files.printed(paper.lines), random)).startswith("¿Anoto ")
    chat.presses("Sí")

    assert ana.ledger() == ["-20000 utilities", f"-{paper.total} groceries"]
    assert ana.client.get(f"/api/transactions/{ana.entries()[1]['id']}/receipt").content == photo


def test_the_doctor_loads_both(db, settings, tmp_path):
    assert dict(checkup.run()).items() >= {"Local voice engine": [], "Local receipt engine": []}.items()

    settings.WHISPER_MODEL = str(tmp_path)
    assert "WHISPER_MODEL" in dict(checkup.run())["Local voice engine"][0]
