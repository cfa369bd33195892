"""Displays cut into chains, a = b ≈ c, across rows and across displays."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import pairwise

from symfem.audit.displays import Display
from symfem.audit.record import Record
from symfem.errors import InputError
from symfem.notation.lexer import Token, lex
from symfem.notation.printed import top_level

_ROWS = frozenset("aligned alignedat gathered split align gather multlined".split())
_EQUALS, _OPERATORS = ("=", "~="), ("+", "-", "*", "/")
_SEPARATORS = (",", ";", "quad", "=>", ":", "&")
_FRAMES = ("boxed", "fbox")
_UNCLEAR = "…"  # stands where it is not clear whether a formula goes on
_DEEPEST_FRAMES = 6


@dataclass
class Side:
    """What stands between two equals signs."""

    tokens: list[Token]
    text: str  # all the displays that it may span
    line: int
    approximate: bool = False  # it follows ≈
    is_last: bool = False  # in its display, so that a number in brackets may be the display's

    @property
    def source(self) -> str:
        """Return the side as it was typed."""
        if not self.tokens:
            return ""
        return " ".join(self.text[self.tokens[0].span[0] : self.tokens[-1].span[1]].split())

    @property
    def spelling(self) -> str:
        """Return the side without its spacing and braces, to compare names."""
        return "".join(token.text for token in self.tokens if not token.is_sign("{", "}"))


@dataclass
class Chain:
    """Sides that are said to be equal."""

    sides: list[Side]
    display: int  # counts the displays, and jumps after long prose
    implied: bool  # it follows ⇒
    leads_on: bool = False  # ⇒ follows it


def chains(displays: Iterable[Display], record: Record) -> Iterator[Chain]:
    """Yield the chains of a document in order."""
    last: Chain | None = None
    number = 0
    for run in _runs(displays, record):
        number += 1 + 10 * run.is_far
        for chain in run.chains(number):
            if last and chain.implied and number - last.display <= 1:
                if last.sides[0].spelling == chain.sides[0].spelling and len(last.sides) > 1:
                    last.sides += chain.sides[1:]  # name = formula ⇒ name = value
                    last.display = number
                    continue
                last.leads_on = True
            yield from [last] if last else []
            last = chain
    yield from [last] if last else []


class _Run:
    """Displays of which each continues the one before."""

    def __init__(self, is_far: bool) -> None:
        self.is_far, self.text = is_far, ""
        self.tokens: list[Token] = []
        self._starts: list[tuple[int, int]] = []

    def add(self, display: Display, tokens: list[Token]) -> None:
        shift = len(self.text)
        if self.tokens and tokens[0].kind == "sign" and tokens[0].text == self.tokens[-1].text:
            tokens = tokens[1:]  # the sign is repeated after the break
        self.tokens += [t._replace(span=(t.span[0] + shift, t.span[1] + shift)) for t in tokens]
        self._starts.append((shift, display.line))
        self.text += display.text + r" \, "  # the backslash has it read as LaTeX

    def _line(self, place: int) -> int:
        start, line = [pair for pair in self._starts if pair[0] <= place][-1]
        return line + self.text.count("\n", start, place)

    def chains(self, number: int) -> Iterator[Chain]:
        tokens = self.tokens
        cuts = [i for i, token in top_level(tokens) if token.is_sign(*_SEPARATORS)]
        implied = False
        for start, end in pairwise([-1, *cuts, len(tokens)]):
            implied |= start >= 0 and tokens[start].is_sign("=>")
            part = tokens[start + 1 : end]
            marks = [i for i, token in top_level(part) if token.is_sign(*_EQUALS)]
            sides = []
            for first, last in pairwise([-1, *marks, len(part)]) if part else ():
                own = part[first + 1 : last]
                # A side that is broken over displays is where its matrix is.
                matrices = [token for token in own if token.kind == "begin"]
                line = self._line((matrices or own or part)[0].span[0])
                sides.append(Side(own, self.text, line, first >= 0 and part[first].text == "~="))
            if len(sides) > 1 or any(token.kind == "begin" for token in part):
                sides[-1].is_last = end == len(tokens)
                yield Chain(sides, number, implied)
                implied = False


def _runs(displays: Iterable[Display], record: Record) -> Iterator[_Run]:
    run: _Run | None = None
    for display in displays:
        try:
            if display.fault:
                raise InputError(display.fault)
            tokens = _in_one_row(lex(re.sub(r"[\n\t\r]", " ", display.text) + r" \, ", True))
        except InputError as error:
            record.skip(display.line, getattr(error, "why", str(error)), display.text)
            continue
        if not tokens:
            continue
        goes_on = run and (
            tokens[0].is_sign(*_EQUALS, "*", "+") or run.tokens[-1].is_sign(*_EQUALS, *_OPERATORS)
        )
        if (
            run
            and not display.prose
            and not goes_on
            and tokens[0].is_sign("-")
            and not _relates(tokens)
        ):
            goes_on, tokens = True, [_mark(_UNCLEAR, tokens[0]), *tokens]
        if run and goes_on and display.prose:
            run.tokens += [_mark(_UNCLEAR, run.tokens[-1])] * (not tokens[0].is_sign(*_EQUALS))
            goes_on = False
        if not (run and goes_on):
            yield from [run] if run else []
            run = _Run(display.is_far)
        run.add(display, tokens)
    yield from [run] if run else []


def _mark(sign: str, beside: Token) -> Token:
    return Token("sign", sign, beside.span)


def _relates(tokens: list[Token]) -> bool:
    return any(token.is_sign(*_EQUALS) for _, token in top_level(tokens))


def _unframed(tokens: list[Token]) -> list[Token]:
    """Open the row environments, and the boxes and braces that hold whole equations."""
    for _ in range(_DEEPEST_FRAMES):
        outside, dropped = list(top_level(tokens)), set()
        for (start, opener), (end, closer) in pairwise(outside):
            inner = tokens[start + 1 : end]
            is_rows = opener.kind == "begin" and opener.text in _ROWS
            if is_rows or (
                opener.is_sign("{")
                and closer.is_sign("}")
                and not (start and tokens[start - 1].is_sign("_", "^", "}"))
                and not (
                    start
                    and tokens[start - 1].kind == "command"
                    and tokens[start - 1].text not in _FRAMES
                )
                and (not inner or _relates(inner) or inner[0].text in _ROWS)
            ):
                framed = start and tokens[start - 1].text in _FRAMES
                dropped |= {start, end, start - 1 if framed else start}
        if not dropped:
            break
        tokens = [token for index, token in enumerate(tokens) if index not in dropped]
    return tokens


def _in_one_row(tokens: list[Token]) -> list[Token]:
    """Join a row to the one before if it continues it, and else put a comma between them."""
    tokens = _unframed(tokens)
    cuts = [index for index, token in top_level(tokens) if token.is_sign("\\\\")]
    joined: list[Token] = []
    for start, end in pairwise([-1, *cuts, len(tokens)]):
        whole = tokens[start + 1 : end]
        if not (row := _without_spacing(whole)):
            continue
        if joined and joined[-1].is_sign(*_EQUALS, *_OPERATORS):
            row = row[row[0].is_sign(joined[-1].text) :]
        elif joined and not row[0].is_sign(*_EQUALS, "=>", "*", "/"):
            set_in = whole[0].is_sign("&", "quad")
            aligned = not set_in and any(token.is_sign("&") for _, token in top_level(whole))
            if not row[0].is_sign("+", "-") or (aligned and _relates(row)):
                joined.append(_mark("," if _relates(row) else _UNCLEAR, row[0]))
            elif (
                _relates(row)
                and row[0].is_sign("-")
                and not (set_in and len(whole) > 1 and whole[1].is_sign("quad"))
            ):
                joined.append(_mark(_UNCLEAR, row[0]))
        joined += row
    return joined


def _without_spacing(row: list[Token]) -> list[Token]:
    """Drop a row's end punctuation, and the alignment marks beside its signs."""
    outside = {index for index, _ in top_level(row)}
    kept: list[Token] = []
    waiting: list[Token] = []
    for index, token in enumerate(row):
        if index in outside and token.is_sign("&", "quad"):
            waiting.append(token)
            continue
        after_sign = not kept or kept[-1].is_sign(*_EQUALS, *_OPERATORS, ",")
        if waiting and not after_sign and not token.is_sign(*_EQUALS, "*", "/", "+"):
            unit_follows = (
                token.kind == "text" and index == len(row) - 1 and " " not in token.text.strip()
            )
            is_term = token.is_sign("-") and not _relates(row[index:])
            kept += [_mark(_UNCLEAR, token)] if is_term else [] if unit_follows else waiting[:1]
        kept.append(token)
        waiting = []
    while kept and kept[-1].is_sign(".", ",", ";"):
        kept.pop()
    return kept
