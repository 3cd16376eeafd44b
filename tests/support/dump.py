"""Print a specification for `load_wire_file/1`: `python -m tests.support.dump SPEC > FILE`."""

import sys

from unbraid.engine.encoding import protocol_text
from unbraid.syntax.reader import read_file

if __name__ == "__main__":
    print(protocol_text(read_file(sys.argv[1])))
