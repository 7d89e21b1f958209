"""Draws well-posed systems from the grammar of equations, and writes each in several ways.

In a formula, `@0` stands for the first field and `@0(t - 1)` for its past. Exact solutions lie
between 0.4 and 1.6. Each field's own diffusion is at least 0.5, and outweighs all other terms
with second derivatives. The gradient of a field is used only where its diffusion smooths it, so
that the Galerkin method keeps its full order.
"""
import random
import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Optional, TypeVar

from support import Settings

NAMES = ("u", "v", "w")
UNSCALED = (1, 1, 1)

# The highest order in time of a field; 0 means that it is solved for.
ORDERS = (0, 0.4, 0.75, 1, 1, 1, 1.3, 1.7, 2)
EARLIER_TIMES = ("t - 0.25", "t - 0.37", "t - 0.6", "t - 0.4 - 0.1*sin(2*t)", "t/2 - 0.2")
BOUNDED_KERNELS = ("exp(-2*age)", "1/(1 + age)", "cos(3*age)", "exp(-age)/(1 + t)")
FIELD = re.compile(r"@(\d)(\((?:[^()]|\([^()]*\))*\))?")

Choice = TypeVar("Choice")


@dataclass
class Field:
    order: float
    diffuses: bool
    exact: str
    # The equation is sum(left) = sum(right).
    left: list[str] = field(default_factory=list)
    right: list[str] = field(default_factory=list)
    # The entries of each Boundary subsection.
    boundaries: dict[str, dict[str, str]] = field(default_factory=dict)


class System:
    """The system that belongs to a seed."""

    def __init__(self, seed: int) -> None:
        self.random = random.Random(seed)
        self.dimension = 2 if self.chance(0.15) else 1
        self.fields = [self.draw_field(first=index == 0) for index in range(self.pick(1, 2, 2, 3))]
        self.names = NAMES[:len(self.fields)]
        self.has_wave = any(unknown.order == 2 for unknown in self.fields)
        for index, unknown in enumerate(self.fields):
            unknown.left = self.time_terms(index)
            unknown.right = self.reactions(index)
            if unknown.diffuses:
                unknown.right += self.transport(index)
                unknown.boundaries = {part: self.condition(index)
                                      for part in ("Boundary", "Boundary 1")}

    # Only random() is sure to give the same numbers in every version of Python.
    def chance(self, probability: float) -> bool:
        return self.random.random() < probability

    def pick(self, *choices: Choice) -> Choice:
        return choices[int(self.random.random() * len(choices))]

    def number(self, low: float, high: float) -> str:
        return f"{low + (high - low) * self.random.random():.2f}"

    def weight(self, size: float) -> str:
        return self.pick("", "-") + self.number(size / 2, size)

    def any_field(self) -> str:
        return f"@{self.pick(*range(len(self.fields)))}"

    def earlier(self, name: str) -> str:
        return f"{name}({self.pick(*EARLIER_TIMES)})"

    def memory(self, integrand: str) -> str:
        kernel = self.pick(*BOUNDED_KERNELS)
        return self.pick(f"memory({kernel}, {integrand})",
                         f"memory({kernel}, {integrand})",
                         f"memory({kernel}, {integrand}, {self.number(0.3, 0.8)})",
                         f"memory({kernel}, {integrand}, {self.number(0.3, 0.8)})",
                         f"memory(0.5*age^(-0.4), {integrand})",
                         f"memory(exp(-4*age), {integrand}, infinity)")

    def draw_field(self, first: bool) -> Field:
        place = f"{self.number(2, 3)}*x"
        if self.dimension == 2:
            place += f" - {self.number(1, 2)}*y"
        exact = (f"1 + 0.4*sin({place} + {self.number(0, 6)})*cos({self.number(2, 3)}*t"
                 f" + {self.number(0, 6)}) + 0.2*cos({place} - {self.number(2, 3)}*t)")
        return Field(self.pick(*ORDERS[first:]), first or self.chance(0.7), exact)

    def time_terms(self, index: int) -> list[str]:
        u, order = f"@{index}", self.fields[index].order
        if order == 0:
            return [f"2*{u}", *[f"0.3*{u}^3"] * self.chance(0.5)]

        def derivative(of: str, order: float = order) -> str:
            return f"dt({of})" if order == 1 else f"dt({of}, {order})"

        forms = [derivative(u), f"(1 + 0.5*x + 0.2*t)*{derivative(u)}",
                 f"(1 + 0.3*{self.any_field()}^2)*{derivative(u)}"]
        if order <= 1:
            forms.append(derivative(f"{u} + 0.2*{u}^3"))
        if order == 2:
            forms.append(f"dt(dt({u}))")
        terms = [self.pick(*forms)]
        if self.chance(0.4):
            lower = self.pick(*(lower for lower in (0.2, 0.5, 1, 1.5) if lower < order))
            terms.append(f"{self.number(0.2, 0.8)}*{derivative(u, lower)}")
        if self.chance(0.25):
            terms.append(f"{self.weight(0.3)}*{derivative(self.earlier(u), min(order, 1))}")
        if order >= 1 and self.chance(0.2):
            terms.append(f"0.4*{self.memory(f'dt({u})')}")
        return terms

    def reactions(self, index: int) -> list[str]:
        def term() -> str:
            a, b = self.any_field(), self.any_field()
            return self.pick(a, f"{a}*{b}/(1 + {b}^2)", f"sin({a} + x)", self.earlier(a),
                             f"{a}*cos({self.earlier(b)})", self.memory(a),
                             self.memory(f"{a}*sin({b})"), f"tanh({self.memory(a)})")

        neighbour = f"@{(index + 1) % len(self.fields)}"
        return [f"{self.weight(0.4)}*{formula}" for formula in (neighbour, term(), term())]

    def transport(self, index: int) -> list[str]:
        u, other = f"@{index}", self.any_field()
        is_wave = self.fields[index].order == 2
        smooth = [f"@{n}" for n, unknown in enumerate(self.fields)
                  if unknown.diffuses and unknown.order < 2]
        # A wave would lose a derivative to the fields in its diffusion.
        driver = "x" if is_wave else self.pick(*smooth)
        varying = f"(0.5 + 0.2*{driver}^2)"
        tensor = f"[[{varying}, 0.2*x], [0.1, 0.8]]" if self.dimension == 2 else f"[[{varying}]]"
        terms = [self.pick(f"{self.number(0.5, 1)}*laplace({u})", f"(0.5 + x*t)*laplace({u})",
                           f"div({varying}*grad({u}))", f"{varying}*laplace({u})",
                           f"div({tensor}*grad({u}))", f"div({tensor}*grad({u}))")]
        if is_wave:
            return terms + [f"0.1*memory(exp(-age), laplace({u}))"] * self.chance(0.5)
        velocity = "[1 + x, -y]" if self.dimension == 2 else "[1 + x]"
        if self.chance(0.5):
            terms.append(self.weight(0.3) + "*" + self.pick(
                f"dot({velocity}, grad({u}))", f"div({velocity}*{u})", f"{other}*dx({u})"))
        partners = [name for name in smooth if name != u]
        if partners and self.chance(0.6):
            v = self.pick(*partners)
            terms.append(self.weight(0.1) + "*" + self.pick(f"laplace({v})", f"div({u}*grad({v}))"))
        if self.chance(0.4):
            terms.append(self.weight(0.1) + "*" + self.pick(
                f"laplace({self.earlier(u)})", self.memory(f"laplace({u})"),
                self.memory(f"div({u}*grad({u}))"), f"laplace({u}^2)"))
        return terms

    def condition(self, index: int) -> dict[str, str]:
        kinds = [{"Type": "dirichlet", "Value": "exact"}, {"Type": "neumann", "Value": "exact"},
                 {"Type": "robin", "Value": "exact", "Coefficient": "1 + t"}]
        if self.fields[index].order < 2:
            reads = self.pick(f"@{index}", self.any_field(), self.earlier(self.any_field()))
            kinds.append({"Type": "robin", "Value": "exact", "Coefficient": f"0.5 + 0.3*{reads}^2"})
        if self.fields[index].order <= 1:
            # A feedback that vanishes for the exact solution.
            n = self.pick(*(n for n, other in enumerate(self.fields) if other.diffuses))
            time = self.pick("t", *EARLIER_TIMES)
            value = f"@{n}" if time == "t" else f"@{n}({time})"
            wanted = re.sub(r"\bt\b", f"({time})", self.fields[n].exact)
            kinds.append({"Type": "dirichlet", "Value":
                          f"{self.fields[index].exact} + 0.2*(sin({value}) - sin({wanted}))"})
        return self.pick(*kinds)

    def manufactured(self) -> Settings:
        """With the sources and boundary values that make the exact solutions hold."""
        settings: dict[str, object] = {"Dimension": self.dimension}
        for name, unknown in zip(NAMES, self.fields):
            entries = {"Equation": equation(unknown.left, [*unknown.right, "manufactured"]),
                       "Exact solution": unknown.exact}
            for part, condition in unknown.boundaries.items():
                entries.update({f"{part}/{entry}": text for entry, text in condition.items()})
            settings.update({f"Field {name}/{entry}": spell(text, NAMES, UNSCALED)
                             for entry, text in entries.items()})
        return settings

    def unforced(self, names: Sequence[str] = NAMES, scales: Sequence[float] = UNSCALED,
                 reverse: bool = False, move_terms: Optional[random.Random] = None) -> Settings:
        """Without derived data, which would make up for a term that is misread."""
        settings: dict[str, object] = {"Dimension": self.dimension}
        for name, scale, unknown in list(zip(names, scales, self.fields))[::-1 if reverse else 1]:
            left, right = unknown.left, unknown.right
            if move_terms:
                left, right = rearranged(left, right, move_terms)
            entries = {"Equation": equation(left, right), "History": f"{scale:g}*({unknown.exact})"}
            for part, condition in unknown.boundaries.items():
                entries[f"{part}/Type"] = condition["Type"]
                if condition["Type"] == "dirichlet":
                    value = condition["Value"].replace("exact", unknown.exact)
                    entries[f"{part}/Value"] = f"{scale:g}*({value})"
                else:
                    # The equation is not scaled, so neither is its flux.
                    entries[f"{part}/Value"] = f"0.5 - 0.2*@{self.fields.index(unknown)}^3"
                if "Coefficient" in condition:
                    entries[f"{part}/Coefficient"] = f"({condition['Coefficient']})/{scale:g}"
            settings.update({f"Field {name}/{entry}": spell(text, names, scales)
                             for entry, text in entries.items()})
        return settings


def equation(left: list[str], right: list[str]) -> str:
    return " = ".join(" + ".join(side).replace("+ -", "- ") or "0" for side in (left, right))


def rearranged(left: list[str], right: list[str],
               source: random.Random) -> tuple[list[str], list[str]]:
    """The same equation, with each term on a random side."""
    sides: tuple[list[str], list[str]] = ([], [])
    for home, terms in enumerate((left, right)):
        for term in terms:
            side = int(source.random() < 0.5)
            sides[side].insert(0, term if side == home else f"-({term})")
    return sides


def spell(formula: str, names: Sequence[str], scales: Sequence[float]) -> str:
    """The formula in named fields, which are the drawn ones times their scales."""
    def value(match: re.Match) -> str:
        index = int(match[1])
        text = names[index] + (match[2] or "")
        return text if scales[index] == 1 else f"({text}/{scales[index]:g})"

    return FIELD.sub(value, formula)
