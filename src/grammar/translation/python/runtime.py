import math
import re
import sys
from fractions import Fraction


class Input:
    """The state of the one translation that this process does."""

    text = ""
    tokens = []  # each is a terminal, its text and its offset
    next = 0
    output = []
    violations = []
    unshown = []


class Failure(Exception):
    """An exit code, an offset in the input and a message."""


class Undefined(Exception):
    """Why an expression has no value. An attribute can hold one."""


class Term:
    """An uninterpreted function with its arguments, or a member of an enum."""

    def __init__(self, name, *arguments):
        self.name, self.arguments = name, arguments

    def __eq__(self, other):
        return isinstance(other, Term) and show(self) == show(other)

    def __str__(self):
        inside = ", ".join([show(argument) for argument in self.arguments])
        return f"{self.name}({inside})" if inside else self.name


class Map:
    """Keys stay in the order in which they came. Each is found by its text."""

    def __init__(self, pairs):
        self.pairs = {show(key): (key, value) for key, value in pairs}

    def __add__(self, other):
        joined = Map([])
        joined.pairs = {**self.pairs, **other.pairs}
        return joined

    def __contains__(self, key):
        return show(key) in self.pairs

    def __len__(self):
        return len(self.pairs)

    def __eq__(self, other):
        return isinstance(other, Map) and self.pairs == other.pairs

    def __str__(self):
        return "{" + ", ".join([f"{key}: {show(pair[1])}" for key, pair in self.pairs.items()]) + "}"

    def key_list(self):
        return [pair[0] for pair in self.pairs.values()]

    def value_list(self):
        return [pair[1] for pair in self.pairs.values()]

    def lookup(self, key, default):
        return self.pairs.get(show(key), (key, default))[1]


def attempt(compute):
    try:
        return compute()
    except Undefined as reason:
        return reason


def need(value):
    if isinstance(value, Undefined):
        raise Undefined(*value.args)
    return value


def not_undefined(value):
    return not isinstance(value, Undefined)


def to_int(text):
    if not re.fullmatch(r"[+-]?[0-9]+", text.strip()):
        raise ValueError(f"{text!r} is not an integer")
    return int(text)


def to_number(text):
    if not re.fullmatch(r"[+-]?[0-9]*[.]?[0-9]*", text.strip()):
        raise ValueError(f"{text!r} is not a decimal")
    return Fraction(text)


def divide(a, b):
    return Fraction(a) / b if b != 0 else need(Undefined("division by zero"))


def remainder(a, b):
    return a % b if b != 0 else need(Undefined("division by zero"))


def power(a, b):
    if b.denominator != 1:
        raise ValueError("an exponent must be an integer")
    return Fraction(a) ** int(b)


def member_at(whole, key):
    if isinstance(whole, Map):
        if key in whole:
            return whole.lookup(key, None)
    elif 0 <= key < len(whole):
        return whole[int(key)]
    raise Undefined(f"there is nothing at [{show(key)}]")


def head(whole):
    return whole[0] if whole else need(Undefined("`head` of an empty sequence"))


def tail(whole):
    return whole[1:] if whole else need(Undefined("`tail` of an empty sequence"))


def has_record(records, field, key):
    return any(record[field] == key for record in records)


def find_record(records, field, key):
    for record in records:
        if record[field] == key:
            return record
    raise Undefined(f"no record has {field} = {show(key)}")


def show(value):
    """A value as a grammar would write it."""
    if isinstance(value, bool):
        return "true" if value else "false"
    if isinstance(value, str):
        escapes = {'"': '\\"', "\\": "\\\\", "\n": "\\n", "\t": "\\t", "\r": "\\r", "\f": "\\f"}
        controls = r"[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069]"
        quoted = "".join(escapes.get(c, c) for c in value)
        return '"' + re.sub(controls, lambda c: "\\u{%x}" % ord(c[0]), quoted) + '"'
    if isinstance(value, list):
        return "[" + ", ".join([show(member) for member in value]) + "]"
    if isinstance(value, dict):
        return "{" + ", ".join([f"{name} = {show(field)}" for name, field in value.items()]) + "}"
    if isinstance(value, Fraction) and value.denominator != 1:
        places = value.denominator.bit_length()
        if 10**places % value.denominator == 0:
            digits = str(abs(value) * 10**places).rjust(places + 1, "0")
            return ("-" if value < 0 else "") + digits[:-places] + "." + digits[-places:].rstrip("0")
    if isinstance(value, Undefined):
        Input.unshown.append(value)
        return "undefined"
    return value.__str__()


def as_text(value):
    return value if isinstance(value, str) else show(value)


def write(*values):
    Input.output.extend(as_text(value) for value in values)


def check(holds, message, start):
    """A condition that reads an undefined value reports nothing."""
    if holds is False:
        Input.violations.append((start, as_text(message())))


def scan(text):
    """The longest match wins, and the earliest among those."""
    flags = re.ASCII | re.IGNORECASE if CASELESS else 0
    patterns = [(f"'{word}'", re.compile(re.escape(word), flags), False) for word in LITERALS]
    patterns += [(name, re.compile(source), hides) for name, source, hides in PATTERNS]
    at = 0
    while at < len(text):
        terminal, end = None, at
        for name, pattern, hides in patterns:
            found = pattern.match(text, at)
            stop = found.end() if found else at
            while found and hides:
                further = range(min(stop + 64, len(text)), stop, -1)
                found = next(filter(None, (pattern.fullmatch(text, at, last) for last in further)), None)
                stop = found.end() if found else stop
            if stop > end:
                terminal, end = name, stop
        if end == at:
            if text[at:].isspace():
                break
            raise Failure(3, at, f"no token of the grammar begins with {text[at]!r}")
        if terminal is not None:
            yield terminal, text[at:end], at
        at = end
    yield "$", "", len(text.rstrip())


def sees(*terminals):
    return Input.tokens[Input.next][0] in terminals


def here():
    return Input.tokens[Input.next][2]


def match(terminal):
    if not sees(terminal):
        unexpected(terminal)
    Input.next += 1
    return Input.tokens[Input.next - 1][1]


def unexpected(*terminals):
    expected = " or ".join("the end of the input" if name == "$" else name for name in terminals)
    found = "but the input ends" if sees("$") else f"found {Input.tokens[Input.next][1]!r}"
    raise Failure(3, here(), f"expected {expected or 'nothing'}, {found}")


def read_input():
    data = sys.stdin.buffer.read()
    try:
        text = data.decode("utf-16" if data[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig")
    except UnicodeDecodeError:
        text = data.decode("cp1252", "replace")
    return re.sub("\r\n?", "\n", text).replace("\xa0", " ").rstrip("\x1a")


def report(offset, message):
    before = Input.text[:offset].split("\n")
    print(f"<stdin>:{len(before)}:{len(before[-1]) + 1}: {message}", file=sys.stderr)


def main(start_symbol, labels):
    """Prints what `entail grammar eval` prints, and gives its exit code."""
    sys.setrecursionlimit(1_000_000)
    getattr(sys, "set_int_max_str_digits", int)(0)
    Input.text = read_input()
    try:
        Input.tokens = list(scan(Input.text))
        results = start_symbol()
        if not sees("$"):
            unexpected("$")
        text = "".join(Input.output)
        text += "\n" if text and not text.endswith("\n") else ""
        for label, value in zip(labels, results if len(labels) > 1 else [results]):
            text += f"{label} = {show(value)}\n"
    except Failure as failure:
        report(*failure.args[1:])
        return failure.args[0]
    except (TypeError, ValueError, KeyError, ZeroDivisionError) as fault:
        report(here(), f"a rule cannot be evaluated: {fault}")
        return 5
    except RecursionError:
        report(here(), "the recursion passed its depth limit")
        return 6
    sys.stdout.buffer.write(text.encode())
    for violation in sorted(Input.violations):
        report(*violation)
    if Input.unshown and not Input.violations:
        report(0, f"a result is undefined: {Input.unshown[0]}")
    return 4 if Input.violations else 5 if Input.unshown else 0
