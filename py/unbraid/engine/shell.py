"""The shell: a `swipl` of its own on the user's terminal, whose questions this process answers."""

from __future__ import annotations

import os
import signal
import subprocess
from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

from unbraid.engine.decoding import decode
from unbraid.engine.encoding import protocol_text
from unbraid.engine.installation import (
    locale_settings,
    missing_swipl,
    prolog_directory,
    swipl_program,
)
from unbraid.engine.strands import strands_term
from unbraid.engine.wire import Message, pair, struct
from unbraid.model.protocol import Protocol
from unbraid.model.strands import Strand
from unbraid.model.terms import App, Term, Value, Var, variables


class Refusal(Exception):
    """Ends the user's query, with this text."""


class Host(NamedTuple):
    """What the shell needs from the other layers. Each function may raise `Refusal`."""

    parse: Callable[[str], Term]
    show: Callable[[Term], str]
    strands: Callable[[], Iterable[Strand]]
    goal: Callable[[str], str]


def run_shell(protocol: Protocol, host: Host) -> int:
    """Returns the exit status when the user leaves."""
    program = swipl_program()
    if program is None:
        raise missing_swipl("it was not found")
    (questions, asking), (listening, answers) = os.pipe(), os.pipe()
    script = os.path.join(prolog_directory(), "shell", "shell.pl")
    options = ["-q", "-f", "none", "--no-packs", "-g", "unbraid_shell:main"]
    pipes = [f"/dev/fd/{listening}", f"/dev/fd/{asking}"]
    child = subprocess.Popen(
        [program, *options, script, "--", *pipes],
        pass_fds=(listening, asking),
        env=os.environ | locale_settings(),
    )
    os.close(listening)
    os.close(asking)
    # Ctrl-C reaches both processes, and is meant for the query.
    on_interrupt = signal.signal(signal.SIGINT, signal.SIG_IGN)
    on_termination = signal.signal(signal.SIGTERM, lambda *_: child.kill())
    try:
        with open(questions, encoding="utf-8", newline="\n") as lines, open(answers, "w") as out:
            for line in lines:
                answer = _answer(protocol, host, decode(line, protocol))
                print(answer.replace("\n", " "), file=out, flush=True)
    except BaseException:
        child.terminate()
        raise
    finally:
        status = child.wait()
        signal.signal(signal.SIGINT, on_interrupt)
        signal.signal(signal.SIGTERM, on_termination)
    return status if status >= 0 else 128 - status


def _answer(protocol: Protocol, host: Host, question: Any) -> str:
    message = Message()
    try:
        if question == "protocol":
            return protocol_text(protocol)
        if question == "strands":
            strands = strands_term(host.strands())
            message.encode(strands)
            return message.text(pair(strands, _named(message.variables)))
        (subject,) = question.args
        if question.name == "parse":
            term = host.parse(subject)
            return message.text(pair(term, _named(variables(term))))
        if question.name == "goal":
            return message.text(host.goal(str(subject)))
        return message.text([host.show(_term(protocol, shown)) for shown in subject])
    except Refusal as refusal:
        return Message().text(struct("refused", str(refusal)))
    except RecursionError:
        return Message().text(struct("refused", "the message is nested too deeply to show"))


def _named(found: Iterable[Var]) -> list[object]:
    return [pair(variable.name, variable) for variable in found]


def _term(protocol: Protocol, shown: Any) -> Term:
    """Prolog has named the leaves. Their sorts are not printed."""
    if isinstance(shown, App):
        operator = protocol.signature.operators.get(shown.op)
        if operator and operator.arity == len(shown.args):
            return App(shown.op, tuple(_term(protocol, arg) for arg in shown.args))
    elif getattr(shown, "name", None) == "leaf":
        kind, name = shown.args
        return Var(name, "") if kind == "variable" else Value(kind, name, "")
    raise Refusal("the answer holds a message with something in it that is no message")
