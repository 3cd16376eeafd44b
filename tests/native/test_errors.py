"""Each mistake gets a place, a message and a remedy, and hides no other."""

import pytest

from tests.support.braid_text import errors, read

R = "role R = fresh N: Nonce . +pk(B?, N) . mark sent . -X\n"

# `§` marks the place of the error.
MISTAKES = [
    ("use §pair", "unknown theory `pair`", "Did you mean `pairs`?"),
    ('use §"missing.braid"', "there is no file", "folder"),
    ("const c: §Nonse", "unknown sort", "Did you mean `Nonce`?"),
    ("const c: §Exponent", "unknown sort", "`use diffie_hellman`"),
    ("sort S < T\nsort §T < S", "below itself", "cycle"),
    ("enum E = x | y\nconst z: §E", "E is an enum", "wider sort"),
    ("enum E = x | y\nrole R = fresh §N: E . +N", "no fresh values", "any N: E"),
    ("function f: Msg, Msg -> Msg [§asoc]", "unknown attribute", "`assoc`"),
    ("function f: Msg -> Msg [§comm]", "two arguments", "Remove"),
    ("function f: Msg, Msg -> Msg [identity §X]", "cannot be the identity", "constant"),
    ("function f: Key, Key -> Msg [§assoc]", "its own result", "Widen"),
    ("function f §Msg -> Msg", "unexpected `Msg`", "`:`"),
    ("const §a: Key", "already declared", "name of its own"),
    ("equation hash(X) = §Y", "not on the left", "left to right"),
    ("§equation X = hash(X)", "cannot be a variable", "Swap"),
    ("macro m(X) = hash(§m(X))\nrole R = +m(a)", "defined by itself", "equations"),
    ("macro m(Key) = hash(§Kye)\nrole R = +m(a)", "unknown name", "Did you mean `Key`?"),
    ("process p = +a . §do p\nrole R = do p", "defined by itself", "no loops"),
    ("role R = +§hsah(a)", "unknown function", "Did you mean `hash`?"),
    ("role R = +§mac(a, b)", "unknown function", "`use macs`"),
    ("role R = +§hash(a, b)", "takes 1 argument", "Commas"),
    ("const hello: Msg\nrole R = -§helo", "unknown name", "Did you mean `hello`?"),
    ("role R = -(N: Nonce) . +pk(§N, a)", "takes (Name, Msg), but is given (Nonce", "order"),
    ("function f: Key -> Msg\nrole R = -pk(§X, f(X))", "no sort fits", "order"),
    ("role R = -(X: Key ; §X: Nonce)", "has sort Key already", "another name"),
    ("role R = fresh r . +§r", "not a message", "function"),
    ("role R = +§(a, b)", "comma", "`;`"),
    ("role R = +a §+b", "unexpected `+`", "`.` between"),
    ("role R = +(a §* b)", "unknown operator", "`use diffie_hellman`"),
    ("infix ^ : Msg, Msg -> Msg\nrole R = +(a ^ b §^ i)", "unclear", "brackets"),
    ("role R = +(a ; b§", "stops here", "`)`"),
    ("role R = +a . §send(b)", "unexpected `send`", "A step starts with"),
    ("role R = +a\nrol Q §= +a", "unexpected `=`", "Did you mean `role`?"),
    ("role R = -(NA: Nonce) . +§Na", "choice variable", "Did you mean `NA`?"),
    ("role R = -§X?: Name", "not chosen", "Remove"),
    ("role R = +§X?", "needs a sort", "X?: Name"),
    ("role R = +§a? +b", "not a variable", "space"),
    ("role R = §+N . fresh N: Nonce", "before `fresh N`", "Move"),
    ("role R = (let T = a . +T ? +b) . +§T", "no value here", "branch"),
    ("role R = -X . §if X = a then nil else +a", "`then` branch is empty", "Negate"),
    ("role R = +a . (§nil ? nil)", "both branches are empty", "Remove"),
    ("role R = -(A: Name) . check honest §A", "who is honest", "`where`"),
    ("role R = +a . give a to §Chlid\nrole Child = +a", "unknown role", "`Child`"),
    ("role R = §give a to R . +a", "must be the last step", "Split"),
    ("role R = +a\nrole §R = +b", "a role R already", "Rename"),
    (R + "secret s: N in §Q", "unknown role", "The roles are R"),
    (R + "secret s: §n in R", "unknown name", "Did you mean `N`?"),
    (R + "secret s: §Nonce in R", "unknown name", "Nonce: SORT"),
    (R + "secret s: N in R via §snet", "unknown mark", "`sent`"),
    (R + "secret s: X in §R at sent", "X has no value", "sent, received or tested"),
    (R + "secret s: N in R where honest §N", "cannot be honest", "agents"),
    (R + "run r: R, §R", "listed twice", "as other"),
    (R + "run r: R on §N", "no two of these roles", "where"),
    (R + "agree g: R with §R on X", "sends nothing", "confirm"),
    (R + "attack t: R never (instance +§M)", "unknown name", "M: SORT"),
    (R + "attack t: R never (§instance +a ? +b)", "no choices", "each path"),
    (R + "attack t: R §order 1, 1 before 2, 1", "no instance 2", "from 1"),
]


@pytest.mark.parametrize(("text", "message", "remedy"), MISTAKES)
def test_mistake(text, message, remedy):
    before = text[: text.index("§")].split("\n")
    problem = errors(text.replace("§", ""))[0]
    assert message in problem.message
    assert remedy in problem.remedy
    assert (problem.position.line, problem.position.column) == (
        len(before) + 1,
        len(before[-1]) + 1,
    )


def test_all_problems_come_in_one_pass():
    text = """role Broken = +(a ;; b
    role Sorts = -(N: Nonce) . +pk(N, a)
    role Slip = -(NA: Nonce) . +Na
    role Branches = (-X ? +a) . -hash(X)
    secret s: NA in Slipp
    secret t: K in Broken
    """
    assert [problem.position.line for problem in errors(text)] == [2, 3, 4, 5, 6]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("role R =\n  -X .\n  if X = a then +a else +b .\n  +i", "last branch of the `if`"),
        ("role R = -(N: Nonce) . if N = a then +a", "never equal"),
        ("role R = fresh N: Nonce . -N", "before it has sent it"),
        ("role P = +a . give a to R\nrole R = take many X from P", "nothing feeds"),
        ("private const s: Name", "knows every"),
        ("attack t: knows a never (instance +a . -b)", "ends in a receive"),
    ],
)
def test_warning(text, message):
    (warning,) = read(text).warnings
    assert message in warning.message


DOUBLING = "".join(f"macro m{n + 1}(X) = m{n}(m{n}(X))\n" for n in range(40))


@pytest.mark.parametrize(
    ("text", "limit"),
    [
        ("role R = +" + "hash(" * 600 + "a" + ")" * 600, "nesting"),
        ("role R = +a" + " ; a" * 600, "nesting"),
        ("role R = +a" + " ? +a" * 600, "nesting"),
        (f"macro m0(X) = X\n{DOUBLING}role R = +m40(a)", "macro expansion"),
        (f"macro m0(X) = X ; X\n{DOUBLING}role R = +m40(a)", "expanded size"),
        ("role R = -X . " + "if X = a or X = b then " * 40 + "+a", "expanded size"),
        ("attack t: where X: Msg = a" + " and (X = a or X = b)" * 40, "paths"),
    ],
    ids=lambda value: value[:20],
)
def test_limits_refuse_by_name(text, limit):
    assert f"the limit on {limit}" in errors(text)[-1].message
