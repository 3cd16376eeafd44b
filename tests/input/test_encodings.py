"""A file means the same however it was saved, typed or passed."""

import codecs
import unicodedata

import pytest

from tests.support.command import run_unbraid
from tests.support.maude_text import errors_of, maude_text, pointed_at
from unbraid.model.diagnostics import SpecError
from unbraid.syntax.reader import read_file, read_text

TEXTS = {
    ".maude": maude_text(
        symbols="ops clé first : -> Key . --- Meseguer, José",
        processes="-(X':Msg) . +(enc(clé, X':Msg ; first))",
        rest="eq ATTACK-STATE(0) = empty || clé inI || nil || nil || nil [nonexec] .",
    ),
    ".braid": """use pairs, shared_key  # Meseguer, José
private const clé, first: Key
role R = -X' . +enc(clé, X' ; first)
attack leak: knows clé
""",
}

FORMS = {
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "UTF-16": lambda text: text.encode("utf-16"),
    "UTF-16 big-endian": lambda text: codecs.BOM_UTF16_BE + text.encode("utf-16-be"),
    "UTF-16 unmarked": lambda text: text.encode("utf-16-le"),
    "UTF-32": lambda text: text.encode("utf-32"),
    "Latin-1": lambda text: text.encode("latin-1"),
    "Windows-1252": lambda text: text.replace("'", "’").encode("cp1252"),
    "mixed encodings": lambda text: text.encode().replace("é".encode(), b"\xe9", 1),
    "decomposed accents": lambda text: unicodedata.normalize("NFD", text).encode(),
    "CRLF": lambda text: text.replace("\n", "\r\n").encode(),
    "CR": lambda text: text.replace("\n", "\r").encode(),
    "tabs": lambda text: text.replace(" ", "\t").encode(),
    "no-break spaces": lambda text: text.replace(" ", "\u00a0").encode(),
    "zero-width spaces": lambda text: text.replace("(", "\u200b(").encode(),
    "minus signs": lambda text: text.replace("-", "−").encode(),
    "primes": lambda text: text.replace("'", "′").encode(),
    "ligatures": lambda text: text.replace("fi", "ﬁ", 1).encode(),
    "colours": lambda text: text.replace("Key", "\x1b[1;31mKey\x1b[0m").encode(),
    "no final newline": lambda text: text.rstrip().encode(),
    "DOS end of file": lambda text: text.encode() + b"\x1a",
}


def meaning(protocol):
    roles = [(role.name, role.process) for role in protocol.roles]
    goals = [(goal.name, goal.patterns[0].known) for goal in protocol.goals]
    return protocol.language, protocol.signature, roles, goals, protocol.warnings


@pytest.fixture(params=TEXTS)
def suffix(request):
    return request.param


@pytest.mark.parametrize("form", FORMS)
def test_ways_of_saving(form, suffix, tmp_path):
    path = tmp_path / f"spec{suffix}"
    path.write_bytes(FORMS[form](TEXTS[suffix]))
    assert meaning(read_file(path)) == meaning(read_text(TEXTS[suffix], path.name))


@pytest.mark.parametrize("name", ["SPEC{upper}", 'it\'s a "spéc" $(x){suffix}', "spec.txt", "spec"])
def test_file_names(name, suffix, tmp_path):
    path = tmp_path / name.format(suffix=suffix, upper=suffix.upper())
    path.write_text(TEXTS[suffix], "utf-8")
    assert meaning(read_file(path)) == meaning(read_text(TEXTS[suffix], f"spec{suffix}"))


def test_standard_input(suffix):
    done = run_unbraid("strands", "-", stdin="\ufeff" + TEXTS[suffix], env={"LC_ALL": "C"})
    assert done.returncode == 0, done.stderr
    assert "first" in done.stdout


def test_maude_commands_around_the_modules():
    text = TEXTS[".maude"].replace("endfm", "endfm\nshow module .")
    text = f"load maude-npa.maude\nset show timing off .\n{text}red run(0, 5) .\nq\nop ( ***("
    assert meaning(read_text(text)) == meaning(read_text(TEXTS[".maude"]))


@pytest.mark.parametrize("name", ["ключ", "鍵", "مفتاح", "कुंजी", "κλειδί"])
def test_names_in_any_script(name, suffix):
    protocol = read_text(TEXTS[suffix].replace("clé", name), f"spec{suffix}")
    assert protocol.goals[0].patterns[0].known[0].op == name


def test_a_guessed_encoding_is_named_when_the_text_makes_no_sense(tmp_path):
    path = tmp_path / "spec.braid"
    path.write_bytes("role R = +鍵".encode("shift-jis"))
    with pytest.raises(SpecError, match="1:11: the file is not UTF-8"):
        read_file(path)


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"\xef\xbb\xbf\r\n", "the file is empty"),
        (b"%PDF-1.7\n", "a PDF"),
        (b"PK\3\4\x14\0", "office document"),
        (b"\x7fELF\2\1\1\0\0\0\0\0\0\0\0\0\3\0>\0\1", "not text"),
        ("role R = +a".encode("utf-16")[:-1], "marked as UTF-16, but is damaged"),
    ],
)
def test_files_that_are_not_text(data, cause, tmp_path):
    path = tmp_path / "spec.braid"
    path.write_bytes(data)
    with pytest.raises(SpecError, match=cause):
        read_file(path)


def test_a_missing_file_gets_a_suggestion(tmp_path):
    (tmp_path / "protocol.braid").touch()
    with pytest.raises(SpecError, match="no such file") as caught:
        read_file(tmp_path / "protocl.braid")
    assert "protocol.braid?" in caught.value.diagnostics[0].remedy
    with pytest.raises(SpecError, match="is a directory"):
        read_file(tmp_path)


@pytest.mark.parametrize("file", ["spec.braid", "spec.maude", "<stdin>"])
@pytest.mark.parametrize(
    ("text", "tool"),
    [
        ("(* demo *)\nfree c: channel.\nprocess 0", "ProVerif"),
        ("theory Demo\nbegin\nrule Go: [ Fr(~k) ] --> [ Out(~k) ]\nend", "Tamarin"),
        ("protocol demo(I, R)\n{\n  role I { send_1(I, R, I); }\n}", "Scyther"),
    ],
)
def test_another_analysers_file_is_recognised(text, tool, file):
    (error,) = errors_of(text, file)
    assert tool in error.message


def test_the_wrong_extension_is_named():
    assert errors_of(TEXTS[".maude"], "spec.braid")[0].remedy == "Name it *.maude."
    assert errors_of(TEXTS[".braid"], "spec.maude")[0].remedy == "Name it *.braid."


def test_control_characters_become_visible(suffix):
    errors = errors_of(TEXTS[suffix].replace("; first", "; \x1bc\x9b\u202e"), f"spec{suffix}")
    assert pointed_at(errors[0]).startswith("␛")
    assert all(
        error.message.isprintable() and error.position.text.isprintable() for error in errors
    )
