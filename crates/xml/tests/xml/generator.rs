//! Random programs in arbitrary layout, from a grammar that shares nothing with the parser.

use std::collections::HashMap;
use std::sync::LazyLock;

use fastrand::Rng;

/// Upper-case words are productions, which may end in `?` or `*`. ` | ` parts alternatives, of
/// which the first is the way out of recursion. `NAME!` is a class's name, and `NAME^` repeats it.
const GRAMMAR: &str = r#"
FILE = WITHIN? TOP TOP*
WITHIN = within ; | within PATH ;
TOP = CLASS ; | final CLASS ;
CLASS = KIND SHORT | KIND NAME! DESCRIPTION? BODY end NAME^ | encapsulated partial KIND NAME! BODY end NAME^
  | KIND extends NAME! MODIFIERS? DESCRIPTION? BODY end NAME^
KIND = model | class | block | record | operator record | connector | expandable connector | type | package
  | function | pure function | impure operator function | operator
SHORT = NAME = PREFIX TYPE SUBSCRIPTS? MODIFIERS? COMMENT | NAME = enumeration ( LITERALS? ) COMMENT
  | NAME = enumeration ( : ) | NAME = der ( TYPE , NAMES ) COMMENT
LITERALS = NAME COMMENT | NAME COMMENT , LITERALS
NAMES = NAME | NAME , NAMES
BODY = ELEMENT* SECTION* EXTERNAL? CLOSING?
CLOSING = ANNOTATION ;
SECTION = public ELEMENT* | protected ELEMENT* | equation EQUATION* | initial equation EQUATION*
  | algorithm STATEMENT* | initial algorithm STATEMENT*
EXTERNAL = external STRING? ANNOTATION? ; | external STRING? NAME ( LIST? ) ANNOTATION? ;
  | external STRING? REFERENCE = NAME ( LIST? ) ;
ELEMENT = COMPONENTS ; | SCOPE COMPONENTS ; | SCOPE CLASS ; | import IMPORTED COMMENT ; | CLOSING
  | extends TYPE INHERITED? ANNOTATION? ; | SCOPE replaceable DECLARED ; | replaceable DECLARED CONSTRAINT COMMENT ;
DECLARED = COMPONENTS | CLASS
SCOPE = final | redeclare | inner | outer | redeclare final inner outer
IMPORTED = PATH | PATH .* | PATH . * | PATH . { NAMES } | NAME = PATH
INHERITED = MODIFIERS | ( break NAME , MODIFIER ) | ( break connect ( REFERENCE , REFERENCE ) )
CONSTRAINT = constrainedby TYPE MODIFIERS? | extends TYPE MODIFIERS?
COMPONENTS = PREFIX TYPE SUBSCRIPTS? DECLARATION MORE*
MORE = , DECLARATION
DECLARATION = NAME SUBSCRIPTS? MODIFICATION? CONDITION? COMMENT
CONDITION = if EXPRESSION
PREFIX = TRANSPORT? VARIABILITY? DIRECTION?
TRANSPORT = flow | stream
VARIABILITY = parameter | constant | discrete
DIRECTION = input | output
MODIFICATION = = EXPRESSION | MODIFIERS | MODIFIERS = EXPRESSION | := EXPRESSION | = break
MODIFIERS = ( ) | ( MODIFIER ) | ( MODIFIER ANOTHER ANOTHER* )
ANOTHER = , MODIFIER
MODIFIER = PATH MODIFICATION? DESCRIPTION? | each final PATH MODIFICATION | NAME SUBSCRIPTS = EXPRESSION
  | redeclare REPLACED | redeclare each final replaceable REPLACED CONSTRAINT? | replaceable REPLACED CONSTRAINT?
REPLACED = PREFIX TYPE NAME MODIFICATION? COMMENT | KIND SHORT
COMMENT = DESCRIPTION? ANNOTATION?
DESCRIPTION = STRING | STRING | STRING + DESCRIPTION
ANNOTATION = annotation MODIFIERS
EQUATION = SIMPLE = EXPRESSION COMMENT ; | connect ( REFERENCE , REFERENCE ) COMMENT ; | CALL COMMENT ; | CLOSING
  | if EXPRESSION then EQUATION* end if COMMENT ; | for INDICES loop EQUATION* end for ;
  | if EXPRESSION then EQUATION* elseif EXPRESSION then EQUATION* else EQUATION* end if ;
  | when EXPRESSION then EQUATION* elsewhen EXPRESSION then EQUATION* end when ;
STATEMENT = REFERENCE := EXPRESSION COMMENT ; | CALL ; | ( REFERENCE , , REFERENCE? ) := CALL ; | break ; | return COMMENT ;
  | if EXPRESSION then STATEMENT* elseif EXPRESSION then STATEMENT* else STATEMENT* end if ; | der ( NAME ) := EXPRESSION ;
  | for INDICES loop STATEMENT* end for ; | while EXPRESSION loop STATEMENT* end while COMMENT ;
  | when EXPRESSION then STATEMENT* elsewhen EXPRESSION then STATEMENT* end when ;
INDICES = NAME | NAME in EXPRESSION | NAME in EXPRESSION , INDICES
EXPRESSION = PRIMARY | SUM | SUM | SIMPLE | if EXPRESSION then EXPRESSION ELSEIF* else EXPRESSION
ELSEIF = elseif EXPRESSION then EXPRESSION
SIMPLE = SUM | LOGIC | SUM : LOGIC | LOGIC : SUM : SUM
LOGIC = RELATION | not RELATION | RELATION and LOGIC | not RELATION or LOGIC
RELATION = SUM | SUM COMPARED SUM
COMPARED = < | <= | > | >= | == | <>
SUM = PRODUCT | SIGN PRODUCT | SUM SIGN PRODUCT
SIGN = + | - | .+ | .-
PRODUCT = PRIMARY | PRIMARY | PRODUCT TIMES PRIMARY | PRIMARY ^ PRIMARY | PRODUCT * PRIMARY .^ PRIMARY
TIMES = * | / | .* | ./
PRIMARY = ATOM | ATOM | ATOM | ATOM | REFERENCE | REFERENCE | BRACKETED | BRACKETED
BRACKETED = ( EXPRESSION ) | ( ( SUM ) ) | CALL | { LIST } | { EXPRESSION for INDICES } | [ LIST ] | [ LIST ; LIST ]
  | ( EXPRESSION ) SUBSCRIPTS | ( EXPRESSION ) . NAME | ( EXPRESSION? , LIST ) | initial ( ) | ( ) | { }
ATOM = 1 | 007 | 1. | .5 | 2.5E-3 | 1e+3 | true | false | STRING | NAME
CALL = REFERENCE ( LIST? ) | der ( EXPRESSION ) | pure ( CALL ) | TYPE ( NAMED ) | TYPE ( LIST , NAMED )
  | NAME ( EXPRESSION for INDICES ) | NAME ( function TYPE ( NAMED? ) )
NAMED = NAME = EXPRESSION | NAME = EXPRESSION , NAMED | NAME = function TYPE ( )
LIST = EXPRESSION | EXPRESSION , LIST
REFERENCE = TYPE | TYPE | TYPE SUBSCRIPTS | NAME SUBSCRIPTS . PATH SUBSCRIPTS?
SUBSCRIPTS = [ : ] | [ LIST ] | [ end - 1 , : ]
TYPE = PATH | PATH | . PATH
PATH = NAME | NAME | NAME . PATH
NAME = x | y1 | _e | Real | time | 'a.b' | '\'' | '<"&>' | '//'
STRING = "" | "text" | "\"°\\" | "<b>&amp;</b>" | "/*" | "␛000C" | "a¶b" | "\q§"
"#;

const WHITE_SPACE: &[&str] =
    &[" ", " ", "  ", "    ", "\t", "\n", "\n", "\n  ", "\r\n", "\r", "\x0C"];
const COMMENTS: &[&str] =
    &["/**/", "/* a) */", "/* \"\n  */", "/*\r\n\x01*/", "// (b\n", "//\r\n", "// <&> \r"];

static PRODUCTIONS: LazyLock<HashMap<&str, Vec<&str>>> = LazyLock::new(|| {
    let (mut productions, mut name) = (HashMap::<_, Vec<_>>::new(), "");
    for line in GRAMMAR.trim().lines() {
        let alternatives;
        (name, alternatives) = match line.strip_prefix("  | ") {
            Some(more) => (name, more),
            None => line.split_once(" = ").unwrap(),
        };
        productions.entry(name).or_default().extend(alternatives.split(" | "));
    }
    productions
});

struct Generator<'r> {
    rng: &'r mut Rng,
    tokens: Vec<&'static str>,
    open_classes: Vec<&'static str>,
}

impl Generator<'_> {
    /// `fuel` shrinks with depth, and at 0 the shortest way is taken.
    fn expand(&mut self, word: &'static str, fuel: usize) {
        let name = word.trim_end_matches(['?', '*', '!', '^']);
        let Some(alternatives) = PRODUCTIONS.get(name) else { return self.tokens.push(word) };
        let count = match &word[name.len()..] {
            "^" => return self.tokens.extend(self.open_classes.pop()),
            "?" | "*" if fuel == 0 => 0,
            "?" => (self.rng.u8(..3) == 0) as usize,
            "*" => self.rng.usize(..4),
            _ => 1,
        };
        for _ in 0..count {
            let is_leaf = matches!(name, "NAME" | "STRING" | "ATOM" | "SIGN" | "KIND");
            let choice =
                if fuel == 0 && !is_leaf { 0 } else { self.rng.usize(..alternatives.len()) };
            alternatives[choice]
                .split(' ')
                .for_each(|word| self.expand(word, fuel.saturating_sub(1)));
        }
        if word.ends_with('!') {
            self.open_classes.extend(self.tokens.last());
        }
    }
}

pub fn program(rng: &mut Rng) -> String {
    let fuel = rng.usize(4..11);
    let mut generator = Generator { rng, tokens: Vec::new(), open_classes: Vec::new() };
    generator.expand("FILE", fuel);
    let (tokens, wildness) = (generator.tokens, [2, 8, 40][rng.usize(..3)]);
    let (mut text, mut previous) = (String::new(), ";");
    for token in tokens.into_iter().chain([""]) {
        let mut gap = String::new();
        while rng.u8(..wildness) == 0 {
            let pieces = if rng.u8(..3) == 0 { COMMENTS } else { WHITE_SPACE };
            gap += pieces[rng.usize(..pieces.len())];
        }
        let is_bracket = |token: &str| "()[]{},;".contains(token);
        if previous == ";" && rng.u8(..4) > 0 {
            gap += ["\n", "\n  ", "\n    ", "\n\t"][rng.usize(..4)];
        } else if gap.is_empty() && (rng.bool() || !is_bracket(previous) && !is_bracket(token)) {
            gap += " ";
        }
        // Or else the comment would start one character early.
        let separator =
            if previous.ends_with(['/', '.']) && gap.starts_with('/') { " " } else { "" };
        let line_end = ["\n", "\r\n", "\r"][rng.usize(..3)];
        text.extend([separator, &gap, &token.replace('¶', line_end).replace('§', "\t\0\u{FFFF}")]);
        previous = token;
    }
    if rng.u8(..8) == 0 {
        text += "// no line end";
    }
    text
}
