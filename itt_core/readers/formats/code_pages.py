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
        *("àèéìòù", "åäöé", "åæøé", "áðéíóúýþæö"),
    ),
    "cp1250": ("ąćęłńóśźż", "áčďéěíňóřšťúůýž", "áäčďéíĺľňóôŕšťúýž", "áéíóöőúüű", "ăâîşţ", "čćđšž"),
    "cp1254": ("çğıöşüâi̇",),
}
# For other scripts, the bytes of everyday words. Korean comes first: it also fits Chinese.
_SCRIPTS = {
    "cp1251": rb"[\xc0-\xdf\xa8\xaa\xaf\xb2]?[\xe0-\xff\xb8\xb3\xba\xbf]+|[\xc0-\xdf]",
    "cp949": rb"(?:[\xb0-\xc8][\xa1-\xfe])+",
    "gb18030": rb"(?:[\xa1\xa3\xb0-\xd7][\xa1-\xfe])+",
    "cp932": rb"(?:[\x81-\x9f][\x40-\x7e\x80-\xfc])+",
}
_OTHERS = ["cp1251", "cp1253", "cp1255", "cp1256", "cp874", "cp932", "gb18030", "cp949", "big5"]


def guess_code_page(text: bytes) -> str:
    found = re.findall(rb"[\x80-\xff](?:[\x40-\x7e]?[\x80-\xff])*[\x40-\x7e]?", text)
    words = list(dict.fromkeys(found))[:_MOST_WORDS]
    sample = b" ".join(words)
    # Latin script has accented letters here and there; other scripts have little else.
    in_runs = sum(map(len, re.findall(rb"[\x80-\xff]{3,}", sample)))
    if in_runs < 0.4 * len(re.findall(rb"[\x80-\xff]", sample)) and not _fits("cp932", words, 4):
        return max(_ALPHABETS, key=lambda page: _fit_to_a_language(sample, page))
    for page in _SCRIPTS:
        if _fits(page, words, 1):
            return page
    best = charset_normalizer.from_bytes(sample, cp_isolation=_OTHERS).best()
    return best.encoding if best else "cp1252"


def _fit_to_a_language(sample: bytes, page: str) -> bool:
    letters = set(re.findall(r"[^\x00-\x7f°ºª€–—‘’„“”«»\xa0]", sample.decode(page, "replace")))
    lower = set("".join(letters).lower())
    return any(lower <= set(alphabet) for alphabet in _ALPHABETS[page])


def _fits(page: str, words: list[bytes], shortest: int) -> bool:
    fitting = (w for w in words if len(w) >= shortest and re.fullmatch(_SCRIPTS[page], w))
    return sum(map(len, fitting)) >= 0.8 * sum(map(len, words))
