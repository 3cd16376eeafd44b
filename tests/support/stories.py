"""Small protocols whose attacks show each feature of the reports."""

from functools import cache

import unbraid

# Lowe's attack: forged, sent and delivered messages, and a secret at the end.
LOWE = """
use pairs, public_key
role Init = fresh NA: Nonce . +pk(B?, A?: Name ; NA) . -pk(A, NA ; NB: Nonce) . +pk(B, NB)
role Resp = -pk(B, A: Name ; NA: Nonce) . fresh NB: Nonce . +pk(A, NA ; NB) . -pk(B, NB)
secret nb: NB in Resp where A = a and B = b
secret na: NA in Init where A = a and B = b
"""

# A three-way choice, an else branch, a guard and a message that is forwarded later.
BRANCHES = """
use pairs, shared_key
private const k: Key
enum Mode = fast | safe | legacy
role Client = (+enc(k, fast) ? +enc(k, safe) ? +enc(k, legacy))
role Server = -enc(k, M: Mode) . fresh S: Nonce .
  if M = fast then +enc(k, S) else (-enc(k, L: Mode) . check L = legacy . check M = L . +S)
secret s: S in Server
"""

HAND_OVER = """
use pairs
role Parent = fresh S: Nonce . -a . give S to Child
role Child = take S: Nonce from Parent . +(b ; S)
secret s: S in Parent
"""

# A transcript that every later message repeats.
LONG = """
use pairs, hashes, shared_key
private const k: Key
const client_hello_of_the_handshake, server_hello_of_the_handshake, finished: Msg
macro log(N, M) = client_hello_of_the_handshake ; N ; server_hello_of_the_handshake ; M
role Client = fresh N: Nonce . +N . -(M: Nonce) . +enc(k, hash(log(N, M))) .
  -enc(k, finished ; hash(log(N, M))) . fresh S: Nonce . +enc(hash(log(N, M)), S)
role Server = -(N: Nonce) . fresh M: Nonce . +M . -enc(k, hash(log(N, M))) .
  +enc(k, finished ; hash(log(N, M)))
secret s: S in Client
"""

# Names that are markup in HTML and Mermaid, and names of wide characters.
MARKUP = """
use pairs
const `</script><b id=x>&amp;`, `%%{init}; end`, 鍵鍵鍵: Msg
role `<i>役割` = -(`</script><b id=x>&amp;` ; `%%{init}; end` ; 鍵鍵鍵) . fresh S: Nonce . +S
secret `"><u>`: S in `<i>役割`
"""

ALL = {"lowe": LOWE, "branches": BRANCHES, "hand-over": HAND_OVER, "long": LONG, "markup": MARKUP}


@cache
def analysed(text):
    return unbraid.analyze(unbraid.loads(text, file="story.braid"))


def attack(text):
    """The protocol and the result of its first goal."""
    analysis = analysed(text)
    assert analysis.results[0].trace, analysis.results[0]
    return analysis.protocol, analysis.results[0]
