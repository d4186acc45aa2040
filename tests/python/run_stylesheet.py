"""A program for `moxml transform`: run_stylesheet.py STYLESHEET [NAME=VALUE]..."""

import sys

from lxml import etree

stylesheet, *pairs = sys.argv[1:]
parameters = dict(pair.split("=", 1) for pair in pairs)
quoted = {name: etree.XSLT.strparam(value) for name, value in parameters.items()}
try:
    result = etree.XSLT(etree.parse(stylesheet))(etree.parse(sys.stdin.buffer), **quoted)
except etree.XSLTApplyError as error:
    sys.exit(str(error))
sys.stdout.buffer.write(bytes(result))
