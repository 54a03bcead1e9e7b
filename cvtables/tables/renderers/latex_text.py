"""Text as pdflatex can set it, with no package and in any font encoding."""

import re
import unicodedata

from cvtables.tables.cells import Notation, Run, like, runs

_GREEK = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau "
    "upsilon phi chi psi omega Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega"
)


def _greek_letter(name: str) -> str:
    case = "CAPITAL" if name[0].isupper() else "SMALL"
    return unicodedata.lookup(f"GREEK {case} LETTER {name.upper().replace('LAMBDA', 'LAMDA')}")


_MATH = {
    **{_greek_letter(name): f"\\{name}" for name in _GREEK.split()},
    **{character: f"{{}}_{digit}" for digit, character in enumerate("₀₁₂₃₄₅₆₇₈₉")},
    **{character: f"{{}}^{digit}" for digit, character in enumerate("⁰¹²³⁴⁵⁶⁷⁸⁹")},
    "∞": r"\infty", "√": r"\surd", "−": "-", "±": r"\pm", "×": r"\times", "·": r"\cdot",
    "≤": r"\leq", "≥": r"\geq", "≠": r"\neq", "≈": r"\approx", "→": r"\rightarrow",
    "µ": r"\mu", "°": r"{}^\circ", "•": r"\bullet", "†": r"\dagger", "‡": r"\ddagger",
    "<": "<", ">": ">", "|": "|",
}  # fmt: skip

_REPLACEMENTS = {
    **{character: f"${math}$" for character, math in _MATH.items()},
    **{character: f"\\{character}" for character in "&%$#_{}"},
    # After a row's \\, a bare [ or * would be read as its argument.
    **{character: f"{{{character}}}" for character in "[]*"},
    "\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}",
    '"': "''", "`": r"\`{}", "—": "---", "–": "--", "…": r"\dots{}", "§": r"\S{}",
    "‘": "{`}", "’": "'", "“": "{``}", "”": "''", "\N{NO-BREAK SPACE}": "~",
    "ß": r"\ss{}", "æ": r"\ae{}", "Æ": r"\AE{}", "œ": r"\oe{}", "Œ": r"\OE{}", "ø": r"\o{}",
    "Ø": r"\O{}", "ł": r"\l{}", "Ł": r"\L{}", "ı": r"\i{}", "£": r"\pounds{}",
}  # fmt: skip

_ACCENTS = {
    "\u0300": "`", "\u0301": "'", "\u0302": "^", "\u0303": "~", "\u0304": "=", "\u0306": "u",
    "\u0307": ".", "\u0308": '"', "\u030a": "r", "\u030b": "H", "\u030c": "v", "\u0323": "d",
    "\u0327": "c",
}  # fmt: skip

# A pair of straight quotes around a word or more. TeX would set both as closing ones.
_QUOTED = re.compile(r"""(?<![^\s(\[=])(['"])(?=\S)(.*?\1)(?!\w)""")
_OPENING = {"'": "‘", '"': "“"}
_PLAIN = re.compile(r"[A-Za-z0-9 .,:;()]*")


def escaped(text: str) -> str:
    """LaTeX that prints this text, and typesets its mathematics."""
    if not isinstance(text, Notation) and _PLAIN.fullmatch(text):
        return text
    opened = _QUOTED.sub(lambda match: _OPENING[match[1]] + match[2], text)
    return "".join(map(_run, runs(like(text, opened))))


def times_ten_to(power: int | str) -> str:
    return rf"${{\times}}10^{{{power}}}$"


def _run(run: Run) -> str:
    match run.kind:
        case "words":
            return _words(run.text)
        case "symbol":
            letter = _MATH.get(run.text[0], run.text[0])
            letter = rf"\bar{{{letter}}}" if run.text[1:] else letter
            below = rf"\mathrm{{{_words(run.script)}}}" if run.script[1:] else run.script
            return f"${letter}{below and f'_{{{below}}}'}$"
        case "power":
            return run.text + times_ten_to(run.script)
        case "root":
            return rf"$\sqrt{{\mbox{{{escaped(run.text)}}}}}$"
        case "raised":
            return rf"\textsuperscript{{{escaped(run.text)}}}"


def _words(words: str) -> str:
    """Two hyphens in a name are kept apart, or TeX would join them into a dash."""
    pieces = re.split(r"(?<=-)(?=-)", unicodedata.normalize("NFC", words))
    return "{}".join("".join(map(_character, piece)) for piece in pieces)


def _character(character: str) -> str:
    if character in _REPLACEMENTS:
        return _REPLACEMENTS[character]
    if character.isascii():
        return character
    if character.isspace():
        return " "
    decomposed = unicodedata.normalize("NFD", character)
    letter, accent = decomposed[0], _ACCENTS.get(decomposed[1:])
    if accent and letter.isascii() and letter.isalpha():
        dotless = letter == "i" and accent != "d"
        return f"\\{accent}{{\\i}}" if dotless else f"\\{accent}{{{letter}}}"
    # XeTeX and LuaTeX set any script. pdfTeX would stop, so it prints the character's code.
    return rf"{{\ifdefined\Umathchar {character}\else[U+{ord(character):04X}]\fi}}"
