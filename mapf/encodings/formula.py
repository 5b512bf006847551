"""A formula as data, and the arithmetic clauses that the encodings share."""

from __future__ import annotations

import hashlib
from array import array
from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import combinations, pairwise

Name = tuple[str, tuple[int, ...]]
"""What a variable means: a kind and its numbers, such as `("at", (agent, vertex, time))`."""

MOST_CLAUSES = 20_000_000
"""A file of about 400 MB, or about 2 GB inside a solver."""

_CLAUSES_BETWEEN_CHECKS = 10_000


class FormulaTooLarge(ValueError):
    """The formula would pass `MOST_CLAUSES`."""


def check_size(clauses: int) -> None:
    """Refuse a formula that has, or is known in advance to need, this many clauses."""
    if clauses > MOST_CLAUSES:
        raise FormulaTooLarge(f"The formula would have more than {MOST_CLAUSES:,} clauses.")


class Formula:
    """Hard clauses, and a cost: `offset`, plus the weight of each true literal in `costs`.

    `names` holds the variables from which a plan can be read. The others are auxiliary.
    `check` is called now and then as clauses are added, and may raise to stop the work.

    >>> formula = Formula()
    >>> formula.at_most_one([formula.new(("pick", (n,))) for n in range(3)])
    >>> [list(clause) for clause in formula], formula.names[3]
    ([[-1, -2], [-1, -3], [-2, -3]], ('pick', (2,)))
    """

    def __init__(self, check: Callable[[], None] = lambda: None) -> None:
        self.variables = 0
        self.clauses = 0
        self.names: dict[int, Name] = {}
        self.offset = 0
        self.costs: list[tuple[int, int]] = []
        self.check = check
        # Each clause's length, then its literals: a tenth of the memory of lists, freed at once.
        self._flat = array("i")

    def __iter__(self) -> Iterator[Sequence[int]]:
        flat, end = self._flat, 0
        while end < len(flat):
            start = end + 1
            end = start + flat[end]
            yield flat[start:end]

    def digest(self) -> str:
        """A fingerprint of the hard clauses."""
        return hashlib.sha256(self._flat).hexdigest()

    def new(self, name: Name | None = None) -> int:
        """A fresh variable."""
        self.variables += 1
        if name is not None:
            self.names[self.variables] = name
        return self.variables

    def add(self, *literals: int) -> None:
        """A hard clause."""
        self._flat.append(len(literals))
        self._flat.extend(literals)
        self.clauses += 1
        if not self.clauses % _CLAUSES_BETWEEN_CHECKS:
            check_size(self.clauses)
            self.check()

    def at_most_one(self, literals: Sequence[int]) -> None:
        """Pairwise within small groups, then among the groups.

        PySAT's encoders take over Ctrl-C while they run, and raise their own error for it.
        """
        if len(literals) <= 6:
            for first, second in combinations(literals, 2):
                self.add(-first, -second)
            return
        groups = [literals[start : start + 4] for start in range(0, len(literals), 4)]
        for group in groups:
            self.at_most_one(group)
        self.at_most_one([self.any_of(group) for group in groups])

    def any_of(self, literals: Sequence[int]) -> int:
        """A literal that is true exactly if one of these is."""
        if len(literals) == 1:
            return literals[0]
        either = self.new()
        self.add(-either, *literals)
        for literal in literals:
            self.add(-literal, either)
        return either

    def less_than(self, low: Sequence[int], high: Sequence[int], guard: int) -> None:
        """If `guard` is true, one binary number is below another. The top bits come first."""
        for first, second in zip(low[:-1], high[:-1], strict=True):
            rest = self.new()  # These bits leave the matter to the rest.
            self.add(-guard, -first, second)
            self.add(-guard, -first, rest)
            self.add(-guard, second, rest)
            guard = rest
        self.add(-guard, -low[-1])
        self.add(-guard, high[-1])

    def new_number(self, most: int) -> list[int]:
        """A number from 0 to `most` in unary: digit i is true if the number exceeds i."""
        digits = [self.new() for _ in range(most)]
        for lower, higher in pairwise(digits):
            self.add(-higher, lower)
        return digits

    def add_one_of(self, number: Sequence[int], pays: Mapping[int, int], most: int) -> list[int]:
        """A number, limited to `most`, that is at least `number + n` if `pays[n]` is true."""
        total = self.new_number(most)
        for digit, same in zip(number, total, strict=False):
            self.add(-digit, same)
        for amount, paid in pays.items():
            self.add(-paid, *total[amount - 1 : amount])
            for place, digit in enumerate(number[: max(most - amount + 1, 0)], start=amount):
                self.add(-paid, -digit, *total[place : place + 1])
        return total

    def limit_sum(self, numbers: Sequence[Sequence[int]], most: int) -> Sequence[int]:
        """Limit a sum of numbers to `most`, as each must be already. Returns the sum's digits.

        This is a totalizer. PySAT's takes single literals, and cannot start from sorted ones.
        """
        if len(numbers) <= 1:
            return numbers[0] if numbers else []
        half = len(numbers) // 2
        left, right = self.limit_sum(numbers[:half], most), self.limit_sum(numbers[half:], most)
        total = self.new_number(min(most, len(left) + len(right)))
        for side in (left, right):
            for digit, same in zip(side, total, strict=False):
                self.add(-digit, same)
        for above, first in enumerate(left, start=1):
            for place, second in enumerate(right[: most - above + 1], start=above):
                self.add(-first, -second, *total[place : place + 1])
        return total
