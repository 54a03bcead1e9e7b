"""What the names of columns say of their roles."""

import functools
import re
from collections.abc import Sequence
from enum import Enum

from cvtables.samples.cells import NARROW
from cvtables.samples.detect.vocabulary import words_of
from cvtables.samples.limits import MAX_COLUMNS


class Role(Enum):
    """Each role of a column, with the names that suggest it."""

    VALUE = "value values response result outcome measurement measure score yield"
    GROUP = "group groups grp groupid groupname gruppe groupe grupo gruppo ind"
    # Often the group column, but in a wide table one of the groups: "control, treatment".
    FACTOR = (
        "treatment treatments trt treat condition factor level variety species category class "
        "type method dose drug diet arm variable month"
    )
    BLOCK = (
        "block blocks blk subject subjects subj participant patient person judge rater panelist "
        "replicate replication rep pair litter batch field site day week year date"
    )
    IDENTIFIER = (
        "id index idx row rows rownames rowname obs no nº nr num sno slno srno case unit sample "
        "run unnamed"
    )
    REMARK = "note notes comment comments remark remarks"
    TOTAL = "total totals sum mean average avg"
    # Names of groups, which head a column only in a wide table.
    GROUP_NAME = "control ctrl placebo baseline before after pre post untreated treated"


_ROLES = {name: role for role in Role for name in role.value.split()}
_UNIT = re.compile(r"\s*[(\[][^(\[]*$")
_NUMBERING = re.compile(r"(?<=\w)[\s_.-]*(id|no|nr|number|#)$")
_NO_NAME = re.compile(r"|#|unnamed: ?\d+|\.\.\.\d+")
_SERIAL = re.compile(r"(.*?)[\s_.-]*(\d+|(?<![a-z])[a-z])")
# Names that programs give to any columns.
_DEFAULT_STEMS = ("v", "x", "var", "col", "column", "field")
# No name with a role is longer.
_LONGEST_NAME = 60
_ROMAN = "i ii iii iv v vi vii viii ix x xi xii xiii xiv xv xvi xvii xviii xix xx"
_ROMAN_NUMERALS = _ROMAN.split()
_SPELLED = "one two three four five six first second third fourth fifth sixth"
_ORDINAL = re.compile(r"(?<=\d)(?:st|nd|rd|th)\b")
_GLUED_ROMAN = re.compile(r"(?<=[A-Z])(?=[IV]+$)(?<![IVX])")


@functools.lru_cache(maxsize=MAX_COLUMNS)  # each name is looked at several times
def role_of(name: str) -> Role | None:
    name = name.casefold()[:_LONGEST_NAME].strip()
    if is_no_name(name):
        return Role.IDENTIFIER
    name = _UNIT.sub("", name).rstrip(".:")
    if role := _ROLES.get(_letters(name)):
        return role
    if role := _ROLES.get(_letters(_NUMBERING.sub("", name))):
        return role
    return Role.IDENTIFIER if re.search(r"[\s_.-]id$", name) else None


def is_no_name(name: str) -> bool:
    """Whether the name is empty, or is what pandas or R put in place of an empty one."""
    return _NO_NAME.fullmatch(name.casefold()) is not None


def _letters(name: str) -> str:
    return re.sub(r"[\W_]", "", name)


def has_word(name: str, vocabulary: frozenset[str]) -> bool:
    return not vocabulary.isdisjoint(words_of(name))


def read_as_groups(names: Sequence[str]) -> bool:
    """Whether these read as the names of groups: a series, or with a control among them."""
    return are_serial(names) or any(role_of(name) is Role.GROUP_NAME for name in names)


def are_serial(names: Sequence[str]) -> bool:
    """Whether the names differ only in a last letter or number: A, B, C; dose 1, dose 2."""
    folded = [name.casefold()[:_LONGEST_NAME] for name in names]
    # Two columns with a y are a variable and its response.
    if "y" in folded and len(folded) == 2:
        return False
    stems = {match[1] if (match := _SERIAL.fullmatch(name)) else None for name in folded}
    return len(stems) == 1 and stems.pop() not in (None, *_DEFAULT_STEMS)


def shared_words(names: Sequence[str]) -> list[str] | None:
    """The words that names share, if they differ only in one number, numeral or letter.

    That is ["block"] for Block I and Block II, and [] for A and B. Other names give None.
    """
    split = [words_of(_GLUED_ROMAN.sub(" ", _ORDINAL.sub("", name))) for name in names]
    if len(split) < 2 or len({len(words) for words in split}) > 1:
        return None
    places = list(zip(*split, strict=True))
    varying = [words for words in places if len(set(words)) > 1]
    if len(varying) != 1 or not all(map(_is_counter, varying[0])):
        return None
    return [words[0] for words in places if words is not varying[0]]


def _is_counter(word: str) -> bool:
    return word.isdigit() or len(word) == 1 or word in (*_ROMAN_NUMERALS, *_SPELLED.split())


def count_from_one(names: Sequence[str]) -> bool:
    """Whether the names are 1, 2, 3, ..., or 1st, 2nd, ..., or I, II, III, ..."""
    plain = (_ORDINAL.sub("", name.translate(NARROW)) for name in names)
    folded = [name.casefold().removesuffix(".0").strip("#.") for name in plain]
    counted = [str(place + 1) for place in range(len(names))]
    return len(names) > 1 and folded in (counted, _ROMAN_NUMERALS[: len(names)])
