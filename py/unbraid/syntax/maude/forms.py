"""Parses what is built from terms: steps, strands, processes, facts and attack patterns.

Each form may also be a macro call or a variable of its sort. A list of any kind has the head
`LIST`, and the lists in it count as their elements.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence

from unbraid.model.signature import FRESH, MSG
from unbraid.syntax.maude.builtins import (
    FACTS,
    FORMS,
    FRESH_SET,
    NEVERS,
    PROCESSES,
    ROLE,
    ROLES,
    STEPS,
    STRANDS,
    timed,
)
from unbraid.syntax.maude.nodes import Node, Symbol, form
from unbraid.syntax.maude.terms import Readings, TermParser
from unbraid.syntax.maude.tokens import END, Problem, UnknownSort, Unsupported

LIST = ","

_AFTER_FORM = frozenset((END, "then", "else", "||", "++", *",|]).?&"))
_AFTER_TERM = _AFTER_FORM - {"++"} | {"eq", "neq", "inI", "!inI", "!="}
_STRAND = "A strand is `:: FRESH :: [ nil, PAST | FUTURE, nil ]`."
_STEP = "A step is `+(t)`, `-(t)`, `(t eq u)`, `(t neq u)` or a hand-over."
_FACT = "A fact is `t inI`, `t !inI`, `t != u`, `irr(t)` or `empty`."
_HAND_OVER = "A hand-over is `{PARENTS -> CHILDREN ;; 1-1 ;; t}`, or the same with `1-*`."
_STATE = "Write `STRANDS || FACTS || nil || nil || nil`; the last may be `never(...)`."
_PROCESS = "Write `PROCESSES || FACTS || nil`; the last may be `never(...)`."


class FormParser(TermParser):
    """Adds Maude-NPA's own notation to the user's."""

    def of_kind(self, kind: str) -> Node:
        """A form or a term, as the kind demands."""
        if kind not in FORMS:
            return self.term(kind)
        parsers: dict[str, Callable[[], Node]] = {
            STEPS: self._steps,
            STRANDS: self._strands,
            PROCESSES: self._processes,
            FACTS: self._facts,
            FRESH_SET: self._fresh_set,
            ROLES: self._roles,
            NEVERS: lambda: self._nevers(STRANDS),
        }
        return parsers[kind]()

    def argument(self, symbols: Sequence[Symbol], index: int) -> Readings:
        kinds = symbols[0].kinds
        if index >= len(kinds) or kinds[index] not in FORMS:
            return super().argument(symbols, index)
        single = {STEPS: self._step, FACTS: self._fact, FRESH_SET: self._fresh}.get(kinds[index])
        # Commas part the arguments, so a list before the last one needs brackets.
        return [single() if single and index + 1 < len(kinds) else self.of_kind(kinds[index])]

    def attack(self, kind: str) -> Node:
        """Alternative states, each of strands or of processes, with facts and never patterns."""
        at = self.at
        if not self._encloses_state():
            return form(LIST, [self._state(kind)], at, NEVERS)
        states = []
        while self.peek() == "(":
            states.append(self._group(lambda: self.attack(kind)))
        return form(LIST, states, at, NEVERS)

    def _state(self, kind: str) -> Node:
        at, remedy = self.at, _STATE if kind == STRANDS else _PROCESS
        parts = [self.of_kind(kind)]
        self.expect("||", remedy)
        parts.append(self._facts())
        for _ in range(2 if kind == STRANDS else 0):
            self.expect("||", remedy)
            if self.peek() in ("never", "empty", "||", END):
                raise self.unexpected("`nil`", remedy)
            if not self.accept("nil"):
                raise Unsupported(self.at, "a third or fourth field other than `nil`")
        self.expect("||", remedy)
        try:
            parts.append(self._exclusion(kind, remedy))
        except UnknownSort as problem:
            # One of Maude-NPA's own examples has this slip, which costs it that goal only.
            self.tokens.report(problem, "warning")
            raise Unsupported(problem.at, f"a never pattern in which {problem.message}") from None
        return form("||", parts, at, NEVERS)

    def _exclusion(self, kind: str, remedy: str) -> Node:
        if self.peek() == "(":
            return self._group(lambda: self._exclusion(kind, remedy))
        if self.accept("never"):
            return self._group(lambda: self._nevers(kind))
        if self.peek() == "butNeverFoundAny":
            raise self.unexpected("`never`", "Write `never(STRANDS || FACTS)`, as since version 3.")
        self.expect("nil", remedy)
        return form(LIST, (), self.at - 1, NEVERS)

    def _nevers(self, kind: str) -> Node:
        at, patterns = self.at, []
        while True:
            start = self.at
            if self._encloses_state():
                patterns.append(self._group(lambda: self._nevers(kind)))
            elif self._is_call(NEVERS):
                patterns.append(self.term(NEVERS))
            elif not self.accept("nil"):
                strands = self.of_kind(kind)
                self.expect("||", "A never pattern is `STRANDS || FACTS`.")
                patterns.append(form("||", [strands, self._facts()], start, NEVERS))
            if self.peek() in (")", END):
                return form(LIST, patterns, at, NEVERS)

    def _encloses_state(self) -> bool:
        """Whether a bracket opens here that has a `||` or only other such brackets inside."""
        at = self.at
        while at < self.end and self.words[at] == "(":
            inner, closer = at + 1, self.tokens.partner[at]
            only_brackets = True
            while inner < closer:
                if self.words[inner] == "||":
                    return True
                only_brackets &= self.words[inner] == "("
                inner = self.tokens.partner.get(inner, inner) + 1
            if not only_brackets:
                break
            at += 1
        return False

    def _list(self, item: Callable[[], Node], separators: tuple[str, ...], kind: str) -> Node:
        at, items = self.at, [item()]
        while self.peek() in separators:
            self.at += 1
            items.append(item())
        # A lone fresh variable still has to become a set.
        return (
            items[0] if len(items) == 1 and items[0].kind == kind else form(LIST, items, at, kind)
        )

    def _group(self, inner: Callable[[], Node]) -> Node:
        self.expect("(")
        node = inner()
        self.expect(")")
        if self.peek()[:1] == "." and self.peek()[1:2].isupper():
            self.at += 1  # `(nil).SMsgList-R` names a sort that the context gives already
        return node

    def _is_group(self) -> bool:
        """Whether the bracket that opens here holds a form, and not the start of a term."""
        if self.peek() != "(":
            return False
        after = self.tokens.partner[self.at] + 1
        word = self.words[after] if after < self.end else END
        return word in _AFTER_FORM or word[1:].startswith(("SMsg", "Intruder", "Strand", "FreshS"))

    def _is_call(self, kind: str) -> bool:
        return any(symbol.kind == kind for symbol in self.grammar.named.get(self.peek(), ()))

    def _is_word(self, word: str) -> bool:
        """Whether Maude-NPA's own constant stands here, and not the user's of the same name."""
        alone = self.at + 1 == self.end or self.words[self.at + 1] in _AFTER_FORM
        return alone and self.accept(word)

    def _strands(self) -> Node:
        return self._list(self._strand, ("&",), STRANDS)

    def _strand(self) -> Node:
        at = self.at
        if self.peek() == "(":
            return self._group(self._strands)
        if self._is_word("empty"):
            return form(LIST, (), at, STRANDS)
        if not self.accept("::"):
            if self.peek() in ("[", "+", "-", "nil") or self.peek().startswith("::"):
                raise self.unexpected("a strand", _STRAND)
            return self.term(STRANDS, _AFTER_FORM)
        fresh = self._fresh_set()
        self.expect("::", _STRAND)
        self.expect("[", _STRAND)
        past = self._steps()
        self.expect("|", _STRAND)
        future = self._steps()
        self.expect("]", _STRAND)
        return form("::", [fresh, past, future], at, STRANDS)

    def _fresh_set(self) -> Node:
        return self._list(self._fresh, (",",), FRESH_SET)

    def _fresh(self) -> Node:
        if self.peek() == "(":
            return self._group(self._fresh_set)
        if self.accept("nil"):
            return form(LIST, (), self.at - 1, FRESH_SET)
        return self._either(FRESH_SET, self.grammar.kind_of[FRESH], (",", "::"))

    def _either(self, kind: str, other: str, stop: tuple[str, ...] | frozenset[str]) -> Node:
        """A macro call or variable of the form's kind, or else a term of the other kind."""
        at = self.at
        readings = self.readings(stop)
        for node in sorted(readings, key=lambda node: node.kind != kind):
            if node.kind in (kind, other):
                return node
        self.at = at
        return self.term(other, stop)

    def _steps(self) -> Node:
        return self._list(self._step, (",", "++"), STEPS)

    def _step(self) -> Node:
        if self._is_group():
            return self._group(self._steps)
        if self._is_word("nil"):
            return form(LIST, (), self.at - 1, STEPS)
        return self._action(STEPS)

    def _action(self, kind: str) -> Node:
        at, word = self.at, self.peek()
        if word in ("+", "-") and self.words[at + 1] == "(":
            self.at += 2
            try:
                message = self.term(MSG, (")",))
                self.expect(")")
            except Problem as problem:
                # The steps that follow can still be read, and may have errors of their own.
                self.tokens.report(problem)
                self.at = self.tokens.partner[at + 1] + 1
                return form(LIST, (), at, kind)
            return form(word, [message], at, kind)
        if word == "{" and ";;" in self.words[at : self.tokens.partner[at]]:
            return self._hand_over(kind)
        if word == "—":
            remedy = "Type `-` for a receive, or `---` for a comment."
            raise Problem(at, "a long dash before `(` could be a receive or a comment", remedy)
        if word in _AFTER_FORM or (word[0] in "+-" and not self.starts_term(word)):
            raise self.unexpected("a step", _STEP)
        left = self._either(kind, MSG, _AFTER_TERM)
        if left.kind == kind:
            return left
        relation = self.peek()
        if relation not in ("eq", "neq"):
            raise self.unexpected("`eq` or `neq`", _STEP)
        self.at += 1
        return form(relation, [left, self.term(MSG, _AFTER_TERM)], at, kind)

    def _hand_over(self, kind: str) -> Node:
        at = self.at
        self.at += 1
        parents = self._roles()
        self.expect("->", _HAND_OVER)
        children = self._roles()
        self.expect(";;", _HAND_OVER)
        mode = self.peek()
        if mode not in ("1-1", "1-*"):
            raise self.unexpected("`1-1` or `1-*`", _HAND_OVER)
        self.at += 1
        self.expect(";;", _HAND_OVER)
        message = self.term(MSG, ("}",))
        self.expect("}", _HAND_OVER)
        return form(mode, [parents, children, message], at, kind)

    def _roles(self) -> Node:
        at, end, roles = self.at, self.end, []
        while self.peek() not in ("->", ";;", ",", ")", "}", END):
            if self.peek() == "(":
                roles.append(self._group(self._roles))
            elif not self.accept("empty"):
                self.end = self.at + 1  # one name, even if the user has an operator `__`
                try:
                    roles.append(self._either(ROLES, self.grammar.kind_of[ROLE], ()))
                finally:
                    self.end = end
        return form(LIST, roles, at, ROLES)

    def _processes(self) -> Node:
        at, processes = self.at, [self._choice()]
        while self.accept("&"):
            processes.append(self._choice())
        return processes[0] if len(processes) == 1 else form("&", processes, at, PROCESSES)

    def _choice(self) -> Node:
        node = self._sequence()
        while self.accept("?"):
            at = self.at - 1
            node = form("?", [node, self._sequence()], at, PROCESSES)
        return node

    def _sequence(self) -> Node:
        return self._list(self._process, (".",), PROCESSES)

    def _process(self) -> Node:
        at = self.at
        if self._is_group():
            return self._group(self._processes)
        if self._is_word("nilP"):
            return form(LIST, (), at, PROCESSES)
        if self._is_word("empty") or self._is_word("emptyProcessConf"):
            return form("&", (), at, PROCESSES)
        if not self.accept("if"):
            return self._action(PROCESSES)
        self.descend(1)
        condition = self._step()
        self.expect("then", "A condition is one `(t eq u)` or `(t neq u)`.")
        first = self._choice()
        self.expect("else", "Write `else nilP` for a branch that does nothing.")
        second = self._sequence()
        self.descend(-1)
        return form("if", [condition, first, second], at, PROCESSES)

    def _facts(self) -> Node:
        return self._list(self._fact, (",",), FACTS)

    def _fact(self) -> Node:
        at, word = self.at, self.peek()
        if self._is_group():
            return self._group(self._facts)
        if self._is_word("empty"):
            return form(LIST, (), at, FACTS)
        if word == "(" and self.words[self.tokens.partner[at] + 1] == "before":
            earlier = self._place()
            self.at += 1
            return form("before", [earlier, self._place()], at, FACTS)
        if word in ("irr", "inst", "secret", "smt"):
            self.at += 1
            if self._is_group():
                if word == "smt":
                    raise timed(at, "`smt`")
                return form(word, [self._group(lambda: self.term(MSG))], at, FACTS)
            self.at = at
        if word == "nil" and word not in self.grammar.named:
            raise self.unexpected("a fact", _FACT)
        left = self._either(FACTS, MSG, _AFTER_TERM)
        if left.kind == FACTS:
            return left
        relation = self.peek()
        if relation not in ("inI", "!inI", "!="):
            raise self.unexpected("`inI`, `!inI` or `!=`", _FACT)
        self.at += 1
        args = [left, self.term(MSG, _AFTER_TERM)] if relation == "!=" else [left]
        return form(relation, args, at, FACTS)

    def _place(self) -> Node:
        """`(2nd InStrand r)`, whose head is the number."""
        remedy = "Write `(1st InStrand r) before (2nd InStrand q)`."
        self.expect("(", remedy)
        at, word = self.at, self.peek()
        if not (word[:-2].isdecimal() and word[-2:] in ("st", "nd", "rd", "th") and len(word) < 9):
            raise self.unexpected("an ordinal such as `1st`", remedy)
        self.at += 1
        self.expect("InStrand", remedy)
        owned = self.term(self.grammar.kind_of[FRESH])
        self.expect(")", remedy)
        return form(word[:-2], [owned], at, FACTS)
