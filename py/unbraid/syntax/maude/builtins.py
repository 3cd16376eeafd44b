"""The sorts and operators that every Maude-NPA file may use without declaring them."""

from __future__ import annotations

from unbraid.model.signature import FRESH, MSG, PRIVATE, PUBLIC, Rank
from unbraid.syntax.maude.tokens import Problem

ROLE = "Role"
BOOL = "Bool"
SORTS = (MSG, PUBLIC, PRIVATE, FRESH, ROLE, BOOL)
SUBSORTS = ((PUBLIC, MSG), (PRIVATE, MSG))
OPERATORS = {
    "pair": Rank((MSG, MSG), MSG),
    "noMsg": Rank((), MSG),
    "emptyPublic": Rank((), PUBLIC),
    "emptyPrivate": Rank((), PRIVATE),
    "nullFresh": Rank((), FRESH),
    "initiator": Rank((), ROLE),
    "responder": Rank((), ROLE),
    "true": Rank((), BOOL),
    "false": Rank((), BOOL),
}

# Forms are the parts of a specification that are not messages. Macros and rest variables have
# their sorts. These names hold a space, so no sort of the user's can meet them.
STEPS = "list of steps"
STRANDS = "set of strands"
PROCESSES = "process expression"
FACTS = "set of facts"
FRESH_SET = "set of fresh values"
ROLES = "set of roles"
NEVERS = "set of never patterns"

_SPELLINGS = {
    STEPS: "SMsgList-L SMsgList-R SMsgList SMsgElem SMsg SignedSMsg StrandConstraint Synchro",
    STRANDS: "Strand StrandSet",
    PROCESSES: "Process HeadProcess ProcessConf",
    FACTS: "IntruderKnowledge IntruderKnowledgeElem Knowledge",
    FRESH_SET: "FreshSet",
    ROLES: "RoleSet",
    NEVERS: "NeverPattern NeverPatternSet",
}
FORMS = frozenset(_SPELLINGS)
FORM_OF_SORT = {sort: form for form, sorts in _SPELLINGS.items() for sort in sorts.split()}


def timed(at: int, construct: str) -> Problem:
    """The refusal of a construct of Maude-NPA's timed protocols."""
    return Problem(
        at,
        f"{construct} is not supported: timed protocols need real arithmetic",
        "Remove the times and distances to analyse the messages alone.",
    )
