"""The tokenizer that the other tests rely on."""

import pytest
from modelica_tokens import tokens


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        ("a:=b<=1.5e-3 // c\n/* d */;", ["a", ":=", "b", "<=", "1.5e-3", ";"]),
        ("2.*x .* .5", ["2.", "*", "x", ".*", ".5"]),
        (r""" "a\" // b" 'c\' d' """, [r'"a\" // b"', r"'c\' d'"]),
        (b'\xef\xbb\xbf"\xc2\xb0"', ['"°"']),
        (b'"\xb0\x80\x81"', ['"°€\x81"']),
        ("a b".encode("utf-16"), ["a", "b"]),
    ],
)
def test_tokens(source, expected):
    assert tokens(source) == expected


def test_an_open_string_is_an_error():
    with pytest.raises(ValueError, match="no token"):
        tokens('a = "b')
