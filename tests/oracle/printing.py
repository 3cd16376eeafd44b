"""A trace as plain text, with no help from the product's reports."""

from unbraid.model.terms import App


def term_text(term):
    if not isinstance(term, App):
        return term.name
    return f"{term.op}({', '.join(map(term_text, term.args))})" if term.args else term.op


def trace_text(trace):
    return "\n".join(
        f"{f'{event.role}.{event.instance}' if event.role else '':12}"
        f" {event.action:8}{term_text(event.term)}"
        f"{' (ignored)' if event.action == 'send' and not event.learnt else ''}"
        for event in trace.events
        if event.term
    )
