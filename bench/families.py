"""Generated protocols that grow. Each has the goals `broken`, an attack, and `safe`, a proof."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

EXPECTED = {"broken": "reachable", "safe": "unreachable"}
_HEADER = "use pairs, shared_key, public_key\nprivate const k: Key\nconst lost, kept: Msg\n"


@dataclass(frozen=True)
class Family:
    name: str
    unit: str
    sizes: tuple[int, ...]
    body: Callable[[int], str]

    def text(self, size: int) -> str:
        return _HEADER + self.body(size)


def _constants(prefix: str, last: int) -> str:
    return f"const {', '.join(f'{prefix}{j}' for j in range(last + 1))}: Msg\n"


def _secrets(role: str, condition: str = "") -> str:
    return f"secret broken: S in {role}{condition}\nsecret safe: T in {role}{condition}\n"


def _roles(n: int) -> str:
    """Two secrets pass along n roles, and the last gives one away."""

    def hop(j: int) -> str:
        return f"enc(key(A, B), hop{j} ; S ; T)"

    relays = "".join(f"role Relay{j} = -{hop(j - 1)} . +{hop(j)}\n" for j in range(1, n - 1))
    return (
        f"{_constants('hop', n - 2)}var S, T: Nonce\n"
        f"role First = any A, B: Name . fresh S, T: Nonce . +{hop(0)}\n"
        f"{relays}role Last = -{hop(n - 2)} . +S\n{_secrets('Last', ' where honest A, B')}"
    )


def _messages(n: int) -> str:
    """Needham-Schroeder kept up for n messages. With the senders' names it is Lowe's fix."""

    def role(name: str, starts: bool, named: bool) -> str:
        steps = ["any A, B: Name"] if starts else []
        for j in range(n):
            sender, receiver = ("A", "B") if j % 2 == 0 else ("B", "A")
            parts = ["kept" if named else "lost", f"turn{j}"]
            parts += [sender] * (named or j == 0) + [f"N{j - 1}"] * (j > 0) + [f"N{j}"]
            message = f"pk({receiver}, {' ; '.join(parts)})"
            mine = (j % 2 == 0) == starts
            steps.append(f"fresh N{j}: Nonce . +{message}" if mine else f"-{message}")
        return f"role {name} = {' . '.join(steps)}\n"

    def spec(goal: str, named: bool) -> str:
        roles = role(f"Init_{goal}", True, named) + role(f"Resp_{goal}", False, named)
        return f"{roles}secret {goal}: N1 in Resp_{goal} where honest A, B\n"

    nonces = ", ".join(f"N{j}" for j in range(n))
    declarations = f"{_constants('turn', n - 1)}var A, B: Name\nvar {nonces}: Nonce\n"
    return declarations + spec("broken", False) + spec("safe", True)


def _layers(n: int) -> str:
    """Each session of one role peels a layer off a message, so the attack needs n in all."""
    onion = "S"
    for _ in range(n - 1):
        onion = f"enc(k, {onion})"
    return (
        "private const other: Key\nrole Peel = -enc(k, X) . +X\n"
        f"role Wrap = fresh S, T: Nonce . +{onion} . +enc(k, enc(other, T))\n{_secrets('Wrap')}"
    )


def _counter(n: int) -> str:
    """Each session of one role adds one to a sealed counter, which must reach n - 1."""
    number = "lost"
    for _ in range(n - 1):
        number = f"next({number})"
    return (
        "function next: Msg -> Msg\n"
        "role Count = -enc(k, N: Nonce ; X) . +enc(k, N ; next(X))\n"
        "role Vault = fresh N, S, T: Nonce . +enc(k, N ; lost) .\n"
        f"  (-enc(k, N ; {number}) . +S ? -enc(k, N ; {number.replace('lost', 'kept')}) . +T)\n"
        + _secrets("Vault")
    )


_SENDS = "(+{left} ? +{right})"
_RECEIVES = "(-{left} ? -{right})"
_TESTS = "-(X{j}: Msg) . (if X{j} = lost then +{left} else +{right})"


def _choices(fork: str, n: int) -> str:
    """n forks before two secrets; it does not matter which way they go."""
    forks = " . ".join(fork.format(j=j, left=f"l{j}", right=f"r{j}") for j in range(n))
    return (
        f"{_constants('l', n - 1)}{_constants('r', n - 1)}"
        f"role Chooser = fresh S, T: Nonce . {forks} . +enc(lost, S) . +enc(k, T)\n"
        + _secrets("Chooser")
    )


def _steered(fork: str, n: int) -> str:
    """One path of the 2^n gives a secret away; the other needs both branches of the last fork."""

    def sealed(tag: str) -> str:
        return f"enc(k, N ; {tag})"

    forks = (fork.format(j=j, left=sealed(f"l{j}"), right=sealed(f"r{j}")) for j in range(n))
    path = " . ".join("-" + sealed(f"{'lr'[j % 2]}{j}") for j in range(n))
    return (
        f"{_constants('l', n - 1)}{_constants('r', n - 1)}var N, S, T: Nonce\n"
        f"role Chooser = fresh N, S, T: Nonce . {' . '.join(forks)} .\n"
        f"  +{sealed('lost ; S')} . +{sealed('kept ; T')}\n"
        f"role Leak = {path} . -{sealed('lost ; S')} . +S\n"
        f"role Both = -{sealed(f'l{n - 1}')} . -{sealed(f'r{n - 1}')} .\n"
        f"  -{sealed('kept ; T')} . +T\n{_secrets('Chooser')}"
    )


_FORKS = (1, 5, 10, 15, 20, 30)
_SESSIONS = (2, 5, 10, 20, 30, 40)
FAMILIES = (
    Family("relays", "roles", (2, 5, 10, 20, 30, 40), _roles),
    Family("handshake", "messages", (3, 5, 10, 15, 20, 30), _messages),
    Family("layers", "sessions", _SESSIONS, _layers),
    Family("counter", "sessions", _SESSIONS, _counter),
    Family("sends", "choices", _FORKS, partial(_choices, _SENDS)),
    Family("receives", "choices", _FORKS, partial(_choices, _RECEIVES)),
    Family("tests", "choices", _FORKS, partial(_choices, _TESTS)),
    Family("steered-sends", "choices", _FORKS, partial(_steered, _SENDS)),
    Family("steered-tests", "choices", _FORKS, partial(_steered, _TESTS)),
)
