"""Print a specification for `load_wire_file/1`: `python -m tests.support.dump SPEC > FILE`."""

import sys

from unbraid.engine.encoding import protocol_term
from unbraid.engine.wire import Message


def wire_text(protocol):
    message = Message(plain=True)
    return message.text(protocol_term(protocol, message))


if __name__ == "__main__":
    from unbraid.syntax.reader import read_file

    print(wire_text(read_file(sys.argv[1])))
