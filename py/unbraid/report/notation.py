"""Terms and conditions in the user's own notation."""

from __future__ import annotations

from collections.abc import Mapping
from functools import cache

from unbraid.model.processes import Condition
from unbraid.model.protocol import Protocol
from unbraid.model.signature import Operator
from unbraid.model.terms import App, Term, Value

INVENTED_MARK = "#"


def show_term(term: Term, protocol: Protocol) -> str:
    """The term, bracketed only where precedence does not settle how to read it.

    A value that the intruder invented starts with `INVENTED_MARK`.
    """
    operators, native = protocol.signature.operators, protocol.language == "braid"
    out: list[str] = []
    # No recursion: the terms of a run can be far deeper than those of a file.
    stack: list[Term | str] = [term]
    while stack:
        item = stack.pop()
        if isinstance(item, str):
            out.append(item)
        elif isinstance(item, App):
            stack += reversed(_layout(item, operators, native))
        elif isinstance(item, Value) and item.kind == "invented":
            out.append(INVENTED_MARK + item.name)
        else:
            out.append(item.name)
    return "".join(out)


def show_condition(condition: Condition, protocol: Protocol) -> str:
    """`left = right` or `left ≠ right`."""
    sign = "=" if condition.equal else "≠"
    return f"{show_term(condition.left, protocol)} {sign} {show_term(condition.right, protocol)}"


def _layout(term: App, operators: Mapping[str, Operator], native: bool) -> list[Term | str]:
    """The text of the term's root, with its arguments in their places."""
    operator = operators.get(term.op)
    if operator is None:  # a report may put in abbreviations of its own
        operator = Operator(term.op, ())
    if operator.hidden:
        return list(term.args)
    gaps = _gaps(operator.name, operator.mixfix, len(term.args), native)
    parts: list[Term | str] = [gaps[0]]
    for index, arg in enumerate(term.args):
        inner = operators.get(arg.op) if isinstance(arg, App) else None
        if inner and inner.mixfix and _needs_brackets(operator, index, inner, gaps):
            parts += "(", arg, ")"
        else:
            parts.append(arg)
        parts.append(gaps[index + 1])
    return parts


@cache
def _gaps(name: str, mixfix: bool, arity: int, native: bool) -> tuple[str, ...]:
    """The text before, between and after the arguments."""
    if native:
        from unbraid.model.spelling import quoted, quoted_infix

        if mixfix:
            return "", f" {quoted_infix(name[1:-1])} ", ""
        name = quoted(name)
    if not arity:
        return (name,)
    if not mixfix:
        return (f"{name}(", *[", "] * (arity - 1), ")")
    spaced = " ".join(name.replace("_", " _ ").replace(",", ", ").split())
    for tight in ("( ", "[ ", "{ ", " )", " ]", " }", " ,"):
        spaced = spaced.replace(tight, tight.strip())
    return tuple(spaced.split("_"))


def _needs_brackets(outer: Operator, index: int, inner: Operator, gaps: tuple[str, ...]) -> bool:
    if not (inner.name.startswith("_") or inner.name.endswith("_")):
        return False
    first, last = index == 0 and not gaps[0], index == len(gaps) - 2 and not gaps[-1]
    gather = outer.gather[index : index + 1]
    if not (first or last):
        closer = gaps[index + 1].strip()
        too_loose = gather in ("e", "E") and inner.precedence >= outer.precedence
        return too_loose or closer in inner.name.split("_")
    if inner is outer and outer.assoc:
        return False
    # The argument of `inner` on the side of `outer` must not be able to swallow it.
    facing = inner.gather[-1:] if first else inner.gather[:1]
    is_open = inner.name.endswith("_") if first else inner.name.startswith("_")
    if inner.precedence != outer.precedence:
        return inner.precedence > outer.precedence or (is_open and facing == "&")
    # Few readers know how two different operators of one precedence gather.
    return gather == "e" or (is_open and (inner is not outer or facing != "e"))
