"""The usual English and Spanish spellings of headers, and what makes two labels the same."""

import functools
import re
import unicodedata
from typing import NamedTuple

from mobench.problems.parallel_machines.formats.clock import SECONDS
from mobench.tables import Cell, plain, text

_UNIT_WORDS = {
    "seconds": "s sec secs second seconds seg segundos",
    "minutes": "min mins minute minutes minutos",
    "hours": "h hr hrs hs hour hours horas",
    "days": "days dias",
}
UNITS = {word: unit for unit, words in _UNIT_WORDS.items() for word in words.split()}
# These have other meanings too, so a header with one is a field's only for want of a plainer one.
_OTHER_UNIT_WORDS = {
    "milliseconds": "ms msec msecs millis millisecond milliseconds milisegundos",
    "seconds": "segundo sekunden secondes сек секунды 秒 초",
    "minutes": "m mn minuto minuten мин минуты минут 分 分钟 分鐘 분",
    "hours": "stunden heures ч час часы часов 小时 小時",
    "days": "d day dia tag tage jour jours день дн дни дней сут 天 日 일",
    "weeks": "w week weeks wk wks cw semana semanas woche wochen semaine semaines неделя недели",
    "months": "month months mes meses",
    "years": "year years yr yrs ano anos",
    "shifts": "shift shifts turno turnos",
    "working days": "workday workdays",
}
OTHER_UNITS = {
    plain(word): unit for unit, words in _OTHER_UNIT_WORDS.items() for word in words.split()
}
_ONE_PERIOD = frozenset(
    map(
        plain,
        (
            "day",
            "dia",
            "tag",
            "jour",
            "день",
            "week",
            "wk",
            "cw",
            "semana",
            "woche",
            "semaine",
            "неделя",
        ),
    )
)
_LAST_RESORT = 10
_BRACKETED = {
    **dict.fromkeys(("d", "dd", "day", "dia", "calendar days", "days from today"), " days "),
    **dict.fromkeys(("hora", "hh", "hours from now"), " hours "),
    **dict.fromkeys(("working days", "business days", "work days", "dias habiles"), " workdays "),
}
_IN_BRACKETS = re.compile(r"[(\[][^()\[\]]*[)\]]")
# The s of `Customer's` and of `Hour(s)`, and a date's pattern.
_NO_UNITS = re.compile(
    r"(?i)['\u2019]s\b|(?:(?<=hour)|(?<=hora)|(?<=minute))\(s\)|\([^()]*(yy|aa|dd)[^()]*\)"
)
_FILLERS = {"de", "del", "la", "el", "en", "of", "in", "the", "hh", "mm", "ss", "y", "and"}

_NUMBER = "(id|no|nr|n|num|nro|number|numero|name|nombre|code|codigo|cod|ref)"
_WHEN = "(date|time|datetime|day|at|by|on|from|fecha|fec|f|hora|tiempo|dia|instante|desde)"
_TIME = "(time|times|tiempo|tiempos|t|duration|duracion)"
_ITEM = "(family|familia|product|producto|sku|job|trabajo|order|orden|item|type|tipo|pedido)"
_MACHINE = "(machine|maquina|maq|mach|line|linea|resource|recurso|equipo|work ?center|station)"
_KIND = (
    "(total|est|estimated|expected|planned|standard|std|requested|customer|material|order|job|"
    "estimad[oa]|previst[oa]|estandar|solicitada|cliente|pedido|trabajo)"
)


def _around(core: str, affix: str) -> str:
    return f"({affix} )*({core})( ?{affix})*"


_PROCESSING = _around(
    "processing|process|proc|duration|run ?time|machining time|production time|operation time|"
    "work time|job duration|job time|proceso|procesamiento|procesado|duracion|ejecucion|"
    "tiempo (produccion|fabricacion|operacion|maquina|trabajo)|pt|tp|pj|p j",
    _TIME,
)
_RELEASE = _around(
    "released?|ready|arrival|available|availability|earliest( start)?|not before|liberacion|"
    "llegada|disponible|disponibilidad|lanzamiento|listo|inicio mas temprano",
    _WHEN,
)
_DUE = _around(
    "due|deadline|delivery|promised?|entrega|plazo( entrega)?|vencimiento|limite( entrega)?|"
    "compromiso|(com)?prometida",
    _WHEN,
)
_SETUP = _around(
    "set ?ups?|change ?overs?|cambios?( formato)?|preparacion(es)?|ajustes?|alistamiento", _TIME
)

# A field's sure spellings, then those that count only where no column has a sure one.
_SPELLINGS = {
    "job": (
        _around(
            "jobs?|(work |production |sales |shop )?orders?|trabajos?|pedidos?|"
            "orden(es)?( trabajo| produccion| fabricacion)?",
            _NUMBER,
        ),
        _around("tasks?|tareas?|lote?|batch|op|ot|of|wo|id|name|nombre", _NUMBER),
        f"{_NUMBER}|referencia|reference|j",
    ),
    "family": (
        _around("([a-z]+ )?family|fam|familia( [a-z]+)?", _NUMBER),
        _around(
            "(product |setup |job )?(type|group|class|category)|products?|productos?|sku|"
            "(tipo|grupo|clase|categoria)( productos?)?",
            _NUMBER,
        ),
        _around("item|article|articulo|profile|perfil|part|material|colou?r", _NUMBER) + "|f",
    ),
    "processing": (
        _PROCESSING,
        _around(_PROCESSING, _KIND),
        f"{_TIME}|p|run|",
        _around(_TIME, "(total|est|estimated|standard|std|estimado|estandar)"),
    ),
    "release": (_RELEASE, _around(_RELEASE, _KIND), "at|rt|r|rj|r j"),
    "due": (
        _DUE,
        _around(_DUE, _KIND),
        "dd|d|dj|d j|" + _around("required|needed|need|ship|requerida", _WHEN),
    ),
    "weight": ("(job |tardiness |priority )?weights?|peso|ponderacion", "w|wj|w j|penalty"),
    "initial_setup": (f"(initial|first) {_SETUP}|{_SETUP} inicial",),
    "from": (
        _around("from|prev|previous|predecessor|before|de|desde|origen|anterior|predecesor", _ITEM),
    ),
    "to": (_around("to|next|successor|after|a|hasta|hacia|destino|siguiente|sucesor", _ITEM),),
    "setup": (_SETUP, f"{_TIME}|value|valor|"),
    "machine": (_around(_MACHINE, _NUMBER), "m"),
    "position": ("position|pos|sequence|seq|step|rank|posicion|secuencia",),
    "start": (_around("(planned )?(starts?|begins?)|inicio|comienzo", _WHEN),),
}
JOB_FIELDS = ("job", "family", "processing", "release", "due", "weight", "initial_setup")
TIME_FIELDS = ("processing", "release", "due", "initial_setup", "setup")
SETUP_FIELDS = ("from", "to", "setup")
PLAN_FIELDS = ("machine", "job", "position", "start")

_ONE_MACHINE = (
    f"(({_PROCESSING}|{_TIME}|p) )?(on )?(?P<name>{_MACHINE} ?([0-9]+|[a-z])|m ?[0-9]+)"
    f"( ({_PROCESSING}|{_TIME}))?|({_PROCESSING}|{_TIME}|p) ?(?P<number>[0-9]+)"
)
_START = "(initial|initial setup|start|idle|none|empty|inicial|inicio|ninguno|vacio)"
_LONGEST_HEADER = 80


_GLUED = re.compile(
    r"\b(due|deadline|delivery|release|ready|arrival|duration|processing|proc|setup|time)"
    r"((?:day|week|hour|hr|minute|min|second|sec)s?)\b"
)
_LETTERED_MACHINE = re.compile(rf"(?<![A-Za-z])(?i:{_MACHINE})[ _][A-Z](?![A-Za-z])")


class Header(NamedTuple):
    words: str
    """Without fillers or a usual unit."""
    unit: str | None
    """It may be none that a clock knows, such as months."""
    bare: str
    """Without any unit."""
    numbered: bool
    """Whether it names one day or week, as `Due day` does and `Due days` does not."""


@functools.lru_cache(maxsize=4096)
def parse_header(cell: Cell) -> Header | None:
    """`Tiempo de proceso (h)` is `tiempo proceso`, in hours."""
    if not isinstance(cell, str) or len(cell) > _LONGEST_HEADER:
        return None
    cell = _IN_BRACKETS.sub(lambda found: _BRACKETED.get(plain(found[0]), found[0]), cell)
    words = _GLUED.sub(r"\1 \2", plain(_NO_UNITS.sub("", cell))).split()
    if not words:
        return None
    lettered = _LETTERED_MACHINE.search(cell)  # the H of `Machine H` is no unit
    letter = [word for word in words if lettered and word == lettered[0][-1].lower()][:1]
    letter = [words.pop(words.index(word)) for word in letter if word in UNITS | OTHER_UNITS]
    rest = [word for word in words if word not in UNITS]
    meaningful = [word for word in rest if word not in _FILLERS]
    if len(words) > 1 and words[0] == "de" and re.fullmatch(_ITEM, words[1]):
        meaningful = rest
    kept = meaningful or rest
    others = _other_units(words)
    usual = [UNITS[word] for word in words if word in UNITS]
    units = dict.fromkeys(usual or [OTHER_UNITS[word] for word in others])
    return Header(
        " ".join(kept + letter),
        " or ".join(units) or None,
        " ".join([word for word in kept if usual or word not in others] + letter),
        not usual and not _ONE_PERIOD.isdisjoint(others),
    )


def _other_units(words: list[str]) -> list[str]:
    """A Latin letter is a unit only at the end: `d` and `d j` are due dates."""
    last = words[1:][-1:]
    return [w for w in words if w in OTHER_UNITS and (len(w) > 1 or not w.isascii() or w in last)]


def rank(field: str, cell: Cell) -> int | None:
    """0 for a sure spelling of the field, more for a less sure one, None for none."""
    header = parse_header(cell)
    if header is None:
        return None
    forms = [(0, header.words)]
    if field in TIME_FIELDS and header.bare not in ("", header.words):
        forms.append((_LAST_RESORT, header.bare))
    ranks = (
        least + i
        for least, words in forms
        for i, form in enumerate(_SPELLINGS[field])
        if re.fullmatch(form, words)
    )
    return next(ranks, None)


def numbers_periods(cell: Cell) -> bool:
    header = parse_header(cell)
    return bool(header and header.numbered)


def unit_of(cell: Cell) -> str | None:
    header = parse_header(cell)
    return header.unit if header else None


def unit_in_title(cell: Cell) -> str | None:
    """Of a title such as `Changeover matrix (min)` or `All times in hours`."""
    header = parse_header(cell)
    if header is None or header.numbered or header.unit not in SECONDS:  # `Setups, week 12`
        return None
    about_times = re.search(rf"^$|\b({_SETUP}|{_TIME}|units?|unidad)\b", header.bare)
    return header.unit if about_times else None


def is_unit(cell: Cell) -> bool:
    """Whether the cell names a unit of time, and nothing else."""
    header = parse_header(cell)
    return bool(header and header.unit and not header.bare)


def machine_in(cell: Cell) -> str | None:
    """The machine of a header such as `Time M2` or `Máquina 2 (min)`."""
    header = parse_header(cell)
    if header is None:
        return None
    forms = [header.words] if header.numbered else [header.words, header.bare]
    found = next(filter(None, (re.fullmatch(_ONE_MACHINE, words) for words in forms)), None)
    if not found:
        return None
    name = found["name"] or f"m{found['number']}"
    return name.replace(" ", "").upper() if re.fullmatch("m ?[0-9]+", name) else name.title()


def means_start(label: str) -> bool:
    """Whether a predecessor stands for a machine that has run nothing yet."""
    return bool(re.fullmatch(_START, plain(label)))


def name_of(cell: Cell) -> str:
    return " ".join(text(cell).split())


@functools.lru_cache(maxsize=2**15)
def label(cell: Cell) -> str:
    """Equal for two spellings of one name: case and spaces do not count, and 2.0 is 2."""
    name = unicodedata.normalize("NFC", name_of(cell)).casefold()
    if re.fullmatch(r"[0-9]([.,][0-9]*)?e[-+]0[0-9]", name):  # as NumPy saves it
        return text(float(name.replace(",", ".")))
    return re.sub(r"^([0-9]+)[.,]00?$", r"\1", name)
