"""Modelica libraries as data.

`load` gives a `Library`, whose classes can be walked and edited in memory. The functions of this
module do what the commands of the same names do. Nothing is written before a `save`, except by the
conversions, which take an output path.

>>> import moxml
>>> library = moxml.load()
>>> decay = library.add("model Decay parameter Real k = 1; end Decay;")
>>> decay.hook("k").bind(2.5)
>>> decay.component("k").value
2.5
"""

from ._analysis import Analyses, Analysis, Fix, Structure, Subsystem, analyze
from ._changes import Changes, Composed, MergedChanges
from ._class import Class
from ._compare import Comparison, Merged, Revision, diff, merge, merge_text
from ._convert import convert_to_modelica, convert_to_xml, to_modelica, to_rdf, to_xml
from ._errors import (
    Error,
    FileError,
    MissingFileError,
    RefusedError,
    SourceError,
    SourceWarning,
    StaleError,
    UnknownNameError,
)
from ._flat import FlatEquation, FlatModel, FlatVariable, Origin, flatten, flatten_all
from ._hook import Hook
from ._library import Library, load
from ._native import VERSION
from ._questions import Graph, check, find, named_queries, query, usages
from ._records import (
    Change,
    ClassDiff,
    Component,
    Connection,
    Difference,
    Equation,
    Finding,
    Match,
    Passage,
    Rows,
    Usage,
)
from ._refactor import (
    add_component,
    add_input,
    compose,
    format,
    format_text,
    rename,
    transform,
    upgrade,
)
from ._values import Adapter, Expression, Part, Value
from ._verification import Counterexample, Range, Step, Verification, to_hytech, verify

__version__ = VERSION

__all__ = [
    "Adapter",
    "Analyses",
    "Analysis",
    "Change",
    "Changes",
    "Class",
    "ClassDiff",
    "Comparison",
    "Component",
    "Composed",
    "Connection",
    "Counterexample",
    "Difference",
    "Equation",
    "Error",
    "Expression",
    "FileError",
    "Finding",
    "Fix",
    "FlatEquation",
    "FlatModel",
    "FlatVariable",
    "Graph",
    "Hook",
    "Library",
    "Match",
    "Merged",
    "MergedChanges",
    "MissingFileError",
    "Origin",
    "Part",
    "Passage",
    "Range",
    "RefusedError",
    "Revision",
    "Rows",
    "SourceError",
    "SourceWarning",
    "StaleError",
    "Step",
    "Structure",
    "Subsystem",
    "UnknownNameError",
    "Usage",
    "Value",
    "Verification",
    "add_component",
    "add_input",
    "analyze",
    "check",
    "compose",
    "convert_to_modelica",
    "convert_to_xml",
    "diff",
    "find",
    "flatten",
    "flatten_all",
    "format",
    "format_text",
    "load",
    "merge",
    "merge_text",
    "named_queries",
    "query",
    "rename",
    "to_hytech",
    "to_modelica",
    "to_rdf",
    "to_xml",
    "transform",
    "upgrade",
    "usages",
    "verify",
]
