"""GEVAZP's rule language, parsed into steps for a stack machine that works on whole arrays."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from gevazp_compat import limits
from gevazp_compat.arrays import Floats
from gevazp_compat.errors import InputError
from gevazp_compat.messages import msg

_TOKEN = re.compile(r"[0-9]+\.?[0-9]*|\.[0-9]+|VAZ|MAX|MIN|SE|OU|E|>=|<=|<>|.", re.DOTALL)
_ALIASES = {"~": ">=", "@": "<=", "!": "<>", "&": "E", "|": "OU"}
_NUMBER, _TEST = msg("a number"), msg("a comparison")

# Loosest first: the operators, the kind of their operands and the kind of their result.
_LEVELS: tuple[tuple[dict[str, Callable[..., Any]], str, str], ...] = (
    ({"OU": np.logical_or}, _TEST, _TEST),
    ({"E": np.logical_and}, _TEST, _TEST),
    (
        {
            ">": np.greater,
            "<": np.less,
            "=": np.equal,
            ">=": np.greater_equal,
            "<=": np.less_equal,
            "<>": np.not_equal,
        },
        _NUMBER,
        _TEST,
    ),
    ({"+": np.add, "-": np.subtract}, _NUMBER, _NUMBER),
    ({"*": np.multiply, "/": np.divide}, _NUMBER, _NUMBER),
)
_FUNCTIONS: dict[str, tuple[Callable[..., Any], tuple[str, ...]]] = {
    "MAX": (np.maximum, (_NUMBER, _NUMBER)),
    "MIN": (np.minimum, (_NUMBER, _NUMBER)),
    "SE": (np.where, (_TEST, _NUMBER, _NUMBER)),
}

_Step = float | int | tuple[Callable[..., Any], int]
"""A constant, a station to read, or a function and the number of its arguments."""


@dataclass(frozen=True)
class Formula:
    """A parsed rule."""

    steps: tuple[_Step, ...]

    @cached_property
    def stations(self) -> set[int]:
        """The stations that it reads."""
        return {step for step in self.steps if isinstance(step, int)}

    def evaluate(self, flow_of: Callable[[int], Floats]) -> Floats:
        """The formula's value. GEVAZP reads each flow in single precision, and works in double."""
        with np.errstate(all="ignore"):
            return np.asarray(self.run(lambda station: single(flow_of(station))), dtype=float)

    def run(self, flow_of: Callable[[int], Any]) -> Any:
        """Evaluate on flows that are ``single`` already. A branch not taken may divide by zero."""
        stack: list[Any] = []
        for step in self.steps:
            if isinstance(step, tuple):
                function, count = step
                stack[-count:] = [function(*stack[-count:])]
            else:
                stack.append(flow_of(step) if isinstance(step, int) else step)
        return stack.pop()


def single(flows: Floats) -> Any:
    """Round flows to single precision, as GEVAZP does when a rule reads them."""
    return np.float32(flows).astype(float)


class _Parser:
    def __init__(self, text: str) -> None:
        self.tokens = [_ALIASES.get(token, token) for token in _TOKEN.findall(text)] + [""]
        self.at = 0
        self.depth = 0
        self.steps: list[_Step] = []

    def fail(self, wanted: str) -> InputError:
        token, before = self.tokens[self.at], "".join(self.tokens[: self.at])[-20:]
        found = repr(token) if token else msg("the end")
        where = msg("after {before!r}", before=before) if before else msg("at the start")
        return InputError(
            msg(
                "the formula needs {wanted} {where}, and has {found}",
                wanted=wanted,
                where=where,
                found=found,
            )
        )

    def take(self, token: str) -> bool:
        if self.tokens[self.at] != token:
            return False
        self.at += 1
        return True

    def expect(self, token: str) -> None:
        if not self.take(token):
            raise self.fail(repr(token))

    def check(self, kind: str, wanted: str) -> None:
        if kind != wanted:
            before = "".join(self.tokens[: self.at])[-20:]
            raise InputError(
                msg(
                    "the formula has {kind} where it needs {wanted}, in {before!r}",
                    kind=kind,
                    wanted=wanted,
                    before=before,
                )
            )

    def expression(self, level: int = 0) -> str:
        if level == len(_LEVELS):
            return self.signed()
        operators, operand, result = _LEVELS[level]
        kind = self.expression(level + 1)
        while function := operators.get(self.tokens[self.at]):
            self.at += 1
            self.check(kind, operand)
            self.check(self.expression(level + 1), operand)
            self.steps.append((function, 2))
            kind = result
        return kind

    def signed(self) -> str:
        signs = ""
        while self.tokens[self.at] in ("+", "-"):
            signs += self.tokens[self.at]
            self.at += 1
        self.depth += 1
        if self.depth > limits.FORMULA_NESTING + 1:
            raise InputError(
                msg(
                    "the formula nests deeper than the limit of {limit}",
                    limit=limits.FORMULA_NESTING,
                )
            )
        kind = self.atom()
        self.depth -= 1
        if signs:
            self.check(kind, _NUMBER)
        if signs.count("-") % 2:
            self.steps.append((np.negative, 1))
        return kind

    def atom(self) -> str:
        token = self.tokens[self.at]
        if self.take("("):
            kind = self.expression()
            self.expect(")")
            return kind
        if self.take("VAZ"):
            self.expect("(")
            if not re.fullmatch("[0-9]{1,4}", self.tokens[self.at]):
                raise self.fail(msg("a station's number"))
            self.steps.append(int(self.tokens[self.at]))
            self.at += 1
            self.expect(")")
        elif token in _FUNCTIONS:
            self.at += 1
            function, kinds = _FUNCTIONS[token]
            for index, wanted in enumerate(kinds):
                self.expect(";" if index else "(")
                self.check(self.expression(), wanted)
            self.expect(")")
            self.steps.append((function, len(kinds)))
        elif re.match(r"\.?[0-9]", token):
            self.at += 1
            self.steps.append(float(token))
        else:
            raise self.fail(msg("a number, VAZ, MAX, MIN, SE or '('"))
        return _NUMBER


def parse_formula(text: str) -> Formula:
    """Parse a rule's text, or refuse it and say where it goes wrong."""
    text = "".join(text.split()).upper().removesuffix("=")
    if len(text) > limits.FORMULA_LENGTH:
        raise InputError(
            msg("the formula is longer than the limit of {limit:,}", limit=limits.FORMULA_LENGTH)
        )
    parser = _Parser(text)
    kind = parser.expression()
    if parser.tokens[parser.at]:
        raise parser.fail(msg("an operator"))
    parser.check(kind, _NUMBER)
    return Formula(tuple(parser.steps))
