"""A guess at the Windows code page of text that does not state one.

A table holds few words, too few for a general detector, which therefore only gets the last say.
"""

import re

import charset_normalizer

_MOST_WORDS = 2_000

# Read in the right code page, a file's accented letters all belong to one language.
_ALPHABETS = {
    "cp1252": (
        *("äöüßé", "àâæçéèêëîïôœùûü", "áéíóúüñ", "áàâãçéêíóôõú"),
        *("àèéìòù", "åäöé", "åæøé"),
    ),
    "cp1250": ("ąćęłńóśźż", "áčďéěíňóřšťúůýž", "áäčďéíĺľňóôŕšťúýž", "áéíóöőúüű", "ăâîşţ", "čćđšž"),
    "cp1254": ("çğ\u0131öşüâi\u0307",),
}
# For other scripts, the bytes of everyday words.
_SCRIPTS = {
    "cp1251": rb"[\xc0-\xdf\xa8\xaa\xaf\xb2]?[\xe0-\xff\xb8\xb3\xba\xbf]+|[\xc0-\xdf]",
    "gb18030": rb"(?:[\xa1\xa3\xb0-\xd7][\xa1-\xfe])+",
    "cp932": rb"(?:[\x81-\x9f][\x40-\x7e\x80-\xfc])+",
}
_OTHERS = ["cp1251", "cp1253", "cp1255", "cp1256", "cp874", "cp932", "gb18030", "cp949", "big5"]


def guess_code_page(text: bytes) -> str:
    found = re.findall(rb"[\x80-\xff](?:[\x40-\x7e]?[\x80-\xff])*[\x40-\x7e]?", text)
    words = list(dict.fromkeys(found))[:_MOST_WORDS]
    sample = b" ".join(words)
    # In Latin script, accented letters stand among plain ones. So do Japanese second bytes.
    if re.search(rb"[A-Za-z][\x80-\xff]|[\x80-\xff][A-Za-z]", text) and not _fits(
        "cp932", words, 4
    ):
        fitting = [page for page in _ALPHABETS if _fit_to_a_language(sample, page)]
        if fitting or not re.search(rb"[\x80-\xff]{4}", sample):
            return next(iter(fitting), "cp1252")
    elif not re.search(rb"[\x80-\xff].?[\x80-\xff]", text):
        return "cp1252"  # only a sign here and there, such as €
    for page in _SCRIPTS:
        if _fits(page, words, 1):
            return "cp949" if page == "gb18030" and _is_korean(text, words) else page
    best = charset_normalizer.from_bytes(sample, cp_isolation=_OTHERS).best()
    return best.encoding if best else "cp1252"


def _fit_to_a_language(sample: bytes, page: str) -> bool:
    letters = set(
        re.findall(r"[^\x00-\x7f°ºª€«»\u2013-\u201e\xa0]", sample.decode(page, "replace"))
    )
    lower = set("".join(letters).lower())
    return any(lower <= set(alphabet) for alphabet in _ALPHABETS[page])


def _is_korean(text: bytes, words: list[bytes]) -> bool:
    """Korean takes up the first part of the range of Chinese, and has spaces between words."""
    letters = {letter for word in words for letter in re.findall(rb"[\xb0-\xff].", word)}
    in_range = max(letters, default=b"") < b"\xc9"
    return in_range and (len(letters) > 12 or bool(re.search(rb"[\x80-\xff] [\x80-\xff]", text)))


def _fits(page: str, words: list[bytes], shortest: int) -> bool:
    fitting = (w for w in words if len(w) >= shortest and re.fullmatch(_SCRIPTS[page], w))
    return sum(map(len, fitting)) >= 0.8 * sum(map(len, words))
