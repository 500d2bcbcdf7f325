"""What a file's symbols mean, where it does not declare them."""

from collections import Counter
from collections.abc import Iterator

import numpy as np

from copath.errors import InputError
from copath.formats.genotypes.sheet import Sheet
from copath.formats.text import shown
from copath.model.genotypes import MISSING, NOT_A, NOT_B, A, B, Calls, H

Alphabet = dict[str, int]

STANDARD = {"A": A, "H": H, "B": B, "C": NOT_A, "D": NOT_B, "X": H}
STANDARD |= {"AA": A, "AB": H, "BA": H, "BB": B}

_BLANKS = {"", "-", "--", "?", ".", "./.", ".|.", "*", "U", "N", "NN"}
_BLANKS |= {"NA", "N/A", "#N/A", "<NA>", "NAN", "NONE", "NULL"}
_NO_NUMBER = dict.fromkeys(("-1", "9", "-9"), MISSING)
_NUMBERS = (  # of two that explain as much, the earlier is taken
    {"0": A, "1": B} | _NO_NUMBER,
    {"1": A, "2": B, "0": MISSING} | _NO_NUMBER,
    {"-1": A, "0": H, "1": B},
    {"0": A, "1": H, "2": B} | _NO_NUMBER,
    {"1": A, "2": H, "3": B, "4": NOT_B, "5": NOT_A, "0": MISSING} | _NO_NUMBER,
    {"FALSE": A, "TRUE": B},
    {f"{a}{bar}{b}": (A, H, B)[a + b] for a in (0, 1) for b in (0, 1) for bar in "/|"},
)
_HYBRID_NUMBERS = {"0": A, "1": B, "2": MISSING} | _NO_NUMBER  # 2 is an unclear band
_NAMES = {A: "A", H: "heterozygous", B: "B", NOT_A: "not A", NOT_B: "not B", MISSING: "missing"}
_RARE = 0.15  # a share of the calls too small for one of two parents


def is_missing(spelling: str) -> bool:
    return spelling.upper() in _BLANKS


def decode(sheet: Sheet, cross: str | None) -> Calls:
    spellings, meanings = sheet.symbols.spellings, sheet.meanings
    if meanings is None:
        alphabet = _guess(sheet, cross)
        meanings = {s: alphabet[s.upper()] for s in spellings if s.upper() in alphabet}
        meanings = dict.fromkeys(filter(is_missing, spellings), MISSING) | meanings
    for spelling, place in zip(spellings, sheet.symbols.places, strict=True):
        if spelling not in meanings:
            known = sorted({s.upper() for s, call in meanings.items() if call != MISSING})
            expected = ", ".join(known) or "A, H, B"
            raise InputError(
                f"{place}: unknown call {shown(spelling)}; expected {expected}, or - for missing"
            )
    calls = np.array([meanings[spelling] for spelling in spellings], dtype=np.uint8)
    return np.ascontiguousarray(calls[sheet.codes])


def _guess(sheet: Sheet, cross: str | None) -> Alphabet:
    """The first alphabet that explains as many calls as any. Only a rare one may be missing."""
    counts: Counter[str] = Counter()
    for code, spelling in enumerate(sheet.symbols.spellings):
        if not is_missing(spelling):
            counts[spelling.upper()] += int(np.count_nonzero(sheet.codes == code))

    def explained(alphabet: Alphabet) -> int:
        rare = _RARE * counts.total()
        known = ((alphabet[s], n) for s, n in counts.items() if s in alphabet)
        return sum(n for call, n in known if call != MISSING or n < rare)

    alphabet = max(_alphabets(counts, cross), key=explained)
    used = {s: call for s, call in alphabet.items() if s in counts}
    if any(STANDARD.get(spelling) != call for spelling, call in used.items()):
        sheet.notes.append("read " + ", ".join(f"{s} as {_NAMES[c]}" for s, c in used.items()))
    return alphabet


def _alphabets(counts: Counter[str], cross: str | None) -> Iterator[Alphabet]:
    # Without both A and B, a C or a D is more likely a parent's initial than a dominant call.
    if counts.keys() >= {"A", "B"} or (cross == "f2" and "H" not in counts):
        yield STANDARD
    yield {s: call for s, call in STANDARD.items() if call in (A, H, B)}
    if cross == "rh":
        yield _HYBRID_NUMBERS
    yield from _NUMBERS
    common = [s for s, n in counts.most_common() if n >= _RARE * counts.total()]
    parents = sorted([s for s in common if s.isalpha() and len(set(s)) == 1 and s != "H"][:2])
    if len(parents) == 2:
        a, b = parents
        yield {a: A, "H": H, a[0] + b[0]: H, b[0] + a[0]: H, b: B}
    elif parents:  # a backcross
        mixed = [s for s in common if len(s) == 2 == len(set(s)) and parents[0][0] in s]
        yield {parents[0]: A} | dict.fromkeys(["H", *mixed[:1]], H)
