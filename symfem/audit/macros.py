"""A document's own simple macros, expanded as text. Nothing is run."""

from __future__ import annotations

import re
from dataclasses import dataclass

from symfem import limits
from symfem.errors import InputError
from symfem.notation.lexer import group_end

_DEFINITION = re.compile(
    r"\\(?:(?:new|renew|provide)command\*?\s*\{?\s*\\(?P<name>[A-Za-z]+)\s*\}?\s*"
    r"(?:\[(?P<count>\d)\]\s*)?(?:\[(?P<default>[^\]\n]{0,200})\]\s*)?"
    r"|def\s*\\(?P<plain>[A-Za-z]+)\s*(?P<marks>(?:#\d)*)\s*)(?=\{)"
)
_COMMAND = re.compile(r"\\([A-Za-z]+|.)", re.S)
_ONE_TOKEN = re.compile(r"\s*(\\[A-Za-z]+|.)", re.S)
_OPTIONAL = re.compile(r"\s*\[([^\]]{0,200})\]")
_BOXES = re.compile(r"\\(?:sbox|setbox|resizebox|scalebox|adjustbox|colorbox|fcolorbox)(?![a-z])")
_LONGEST_BODY = 5000


@dataclass(frozen=True)
class Macro:
    """A replacement text, with #1, #2, … for its arguments."""

    count: int
    body: str
    default: str | None = None
    defined_at: int = -1


# What stands over or under a formula is a remark on it.
_BUILT_IN = {name: Macro(2, " #2 ") for name in ("overset", "underset", "stackrel")}
_BUILT_IN |= {name: Macro(1, "#1") for name in ("ensuremath", "smash", "mathrel")}
_BUILT_IN |= {name: Macro(3, r"#2\,\mathrm{#3}", "") for name in ("SI", "qty")}
_BUILT_IN |= {"ang": Macro(2, r"#2^\circ", "")}
_QUESTIONED = re.compile(r"\\(?:stackrel|overset)\s*\{?[?!]\}?\s*(?:\{=\}|=)")


class Macros:
    """The macros of one document."""

    def __init__(self, text: str) -> None:
        self._known = {name: [macro] for name, macro in _BUILT_IN.items()}
        self.definitions: list[tuple[int, int]] = []
        for found in _DEFINITION.finditer(text):
            rest = text[found.end() : found.end() + _LONGEST_BODY]
            if (end := group_end(rest, 0)) is None:
                continue
            body = rest[1 : end - 1].replace("\n", " ")
            count = int(found["count"] or len(found["marks"] or "") // 2)
            if count == 1 and _BOXES.search(body):  # it only sizes or frames its argument
                body = " #1 "
            earlier = self._known.setdefault(found["name"] or found["plain"], [])
            if not (earlier and found[0].startswith(r"\provide")):
                earlier.append(Macro(count, body, found["default"], found.start()))
            self.definitions.append((found.start(), found.end() + end))

    def with_environments(self, text: str) -> str:
        """Return a document with the macros put in that only open or close an environment."""

        def body(call: re.Match[str]) -> str:
            macro = self._macro(call[1], call.start())
            is_short_form = macro and re.fullmatch(r"\s*\\(begin|end)\{[\w*]+\}\s*", macro.body)
            return macro.body if macro and is_short_form else call[0]

        return _COMMAND.sub(body, text)

    def expanded(self, text: str, place: int) -> str:
        """Return a formula with the macros defined before `place` put in, on the same lines."""
        text, position = _QUESTIONED.sub(r"\\questeq ", text), 0  # a question states nothing
        for _ in range(limits.MACRO_EXPANSIONS):
            calls = _COMMAND.finditer(text, position)
            call = next((c for c in calls if self._macro(c[1], place)), None)
            if call is None or (macro := self._macro(call[1], place)) is None:
                return text
            new, end = _replacement(macro, text, call.end())
            lines = text.count("\n", call.start(), end)
            if new.count("\n") != lines:
                new = new.replace("\n", " ") + "\n" * lines
            text, position = text[: call.start()] + new + text[end:], call.start()
            if len(text) > limits.FORMULA_CHARACTERS:
                break
        raise InputError("its macros expand without end, or to too long a formula")

    def _macro(self, name: str, place: int) -> Macro | None:
        earlier = [macro for macro in self._known.get(name, ()) if macro.defined_at <= place]
        return earlier[-1] if earlier else None


def _replacement(macro: Macro, text: str, position: int) -> tuple[str, int]:
    arguments = []
    if macro.default is not None:
        given = _OPTIONAL.match(text, position)
        arguments.append(given[1] if given else macro.default)
        position = given.end() if given else position
    while len(arguments) < macro.count:
        if not (token := _ONE_TOKEN.match(text, position)):
            raise InputError("a macro lacks an argument")
        end = group_end(text, token.start(1))
        arguments.append(text[token.end() : end - 1] if end else token[1])
        position = end or token.end()
    parts = re.split(r"#([1-9])", macro.body)
    parts[1::2] = ["".join(arguments[int(mark) - 1 : int(mark)]) for mark in parts[1::2]]
    if sum(map(len, parts)) > limits.FORMULA_CHARACTERS:
        raise InputError("its macros expand to too long a formula")
    # A command's name must not run into the letters that follow it.
    return "".join(re.sub(r"(\\[A-Za-z]+)$", r"\1 ", part) for part in parts), position
