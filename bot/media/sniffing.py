"""What a file is, by its first bytes. Its name and declared type are only the sender's word."""

import re
from dataclasses import dataclass
from enum import StrEnum


class Kind(StrEnum):
    AUDIO = "audio"
    PICTURE = "picture"
    PDF = "pdf"
    OTHER = "other"


@dataclass(frozen=True)
class FileType:
    kind: Kind
    media_type: str
    extension: str  # without its dot


_UNKNOWN = FileType(Kind.OTHER, "application/octet-stream", "bin")
_HEAD_BYTES = 4096
# The first that matches wins.
_SIGNATURES = [
    (re.compile(pattern, re.DOTALL), FileType(kind, media_type, extension))
    for pattern, kind, media_type, extension in [
        (rb"\xff\xd8\xff", Kind.PICTURE, "image/jpeg", "jpg"),
        (rb"\x89PNG\r\n\x1a\n", Kind.PICTURE, "image/png", "png"),
        (rb"GIF8[79]a", Kind.PICTURE, "image/gif", "gif"),
        (rb"RIFF....WEBP", Kind.PICTURE, "image/webp", "webp"),
        (rb"II\*\x00|MM\x00\*", Kind.PICTURE, "image/tiff", "tiff"),
        (rb"BM.{12}[\x0c\x28\x34\x38\x6c\x7c]\x00\x00\x00", Kind.PICTURE, "image/bmp", "bmp"),
        (rb"....ftyp(avi[fs]|mif1....(....){0,4}avif)", Kind.PICTURE, "image/avif", "avif"),
        (rb"....ftyp(hei[cmsx]|hev[cx]|m[is]f1)", Kind.PICTURE, "image/heic", "heic"),
        (rb"OggS.{22,300}\x80theora", Kind.OTHER, "video/ogg", "ogv"),
        (rb"OggS\x00", Kind.AUDIO, "audio/ogg", "ogg"),
        (rb"\x1aE\xdf\xa3.*\x86[\x81-\x9f]V_[A-Z]{2}", Kind.OTHER, "video/webm", "webm"),
        (rb"\x1aE\xdf\xa3", Kind.AUDIO, "audio/webm", "webm"),
        (rb"\x00...ftyp", Kind.AUDIO, "audio/mp4", "m4a"),
        (rb"RIFF....WAVE", Kind.AUDIO, "audio/wav", "wav"),
        (rb"fLaC[\x00\x80]", Kind.AUDIO, "audio/flac", "flac"),
        (rb"#!AMR(-WB)?\n", Kind.AUDIO, "audio/amr", "amr"),
        (rb"\xff[\xf0\xf1\xf8\xf9]", Kind.AUDIO, "audio/aac", "aac"),
        # Layer III only: the mark that opens a UTF-16 text would pass for a frame of Layer I.
        (rb"ID3[\x02-\x04]\x00|\xff[\xe2\xe3\xf2\xf3\xfa\xfb]", Kind.AUDIO, "audio/mpeg", "mp3"),
        # Some servers print a few bytes before a PDF, and viewers forgive them.
        (rb"%PDF-\d|.{1,1024}%PDF-\d\.\d *[\r\n]", Kind.PDF, "application/pdf", "pdf"),
    ]
]
_VIDEO_TRACK = b"hdlr" + bytes(8) + b"vide"


def sniff(data: bytes) -> FileType:
    """Give it the whole file: an MP4 may list its tracks at the end."""
    head = data[:_HEAD_BYTES]
    found = next((file_type for signature, file_type in _SIGNATURES if signature.match(head)), _UNKNOWN)
    if found.media_type == "audio/mp4" and _VIDEO_TRACK in data:
        return FileType(Kind.OTHER, "video/mp4", "mp4")
    return found
