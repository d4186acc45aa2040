//! Names that are looked up in another element: members, modifiers and arguments.

use expect_test::expect;

use super::check;

#[test]
fn members_are_followed_through_component_types() {
    check(
        "connector Pin Real v; flow Real i; end Pin;
        model Part Pin p[2]; end Part;
        model M
          Part parts[3];
          Real v = parts[1].p[2].v;
          Real w = parts[1].p[2].u;
        end M;",
        &["Pin.v", "Part.p"],
        expect![[r#"
            Pin.v
              value in M: Real v = parts[1].p[2].«v»;
            Part.p
              value in M: Real v = parts[1].«p»[2].v;
              value in M: Real w = parts[1].«p»[2].u;
            line 6: error[unresolved-name]: `Pin` has no element `u`
        "#]],
    );
}

#[test]
fn a_subscript_is_looked_up_where_the_name_stands() {
    check(
        "model Part parameter Integer n = 2; Real x[n]; end Part;
        model M parameter Integer n = 1; Part part; Real y = part.x[n]; end M;",
        &["Part.n", "M.n"],
        expect![[r#"
            Part.n
              value in Part: model Part parameter Integer n = 2; Real x[«n»]; end Part;
            M.n
              value in M: model M parameter Integer n = 1; Part part; Real y = part.x[«n»]; end M;
        "#]],
    );
}

#[test]
fn a_modifier_is_named_in_its_target_and_valued_outside() {
    check(
        "model Part parameter Real k; end Part;
        model Pair Part left, right; end Pair;
        model M
          parameter Real k = 1;
          Pair pair(left(k=k), right.k=2);
          Part part(m=1);
        end M;",
        &["Part.k", "M.k"],
        expect![[r#"
            Part.k
              modifier in M: Pair pair(left(«k»=k), right.k=2);
              modifier in M: Pair pair(left(k=k), right.«k»=2);
            M.k
              value in M: Pair pair(left(k=«k»), right.k=2);
            line 6: error[unresolved-modifier]: `Part` has no element `m`
        "#]],
    );
}

#[test]
fn a_named_argument_is_an_input_of_the_function() {
    check(
        "function scale input Real u, k = 1; output Real y = k*u; end scale;
        function twice = scale(k=2);
        model M
          parameter Real k = 3;
          Real x = scale(1, k=k);
          Real y = twice(1, k=4);
          Real z = scale(1, gain=2);
        end M;",
        &["scale.k", "M.k"],
        expect![[r#"
            scale.k
              value in scale: function scale input Real u, k = 1; output Real y = «k»*u; end scale;
              modifier in twice: function twice = scale(«k»=2);
              argument in M: Real x = scale(1, «k»=k);
              argument in M: Real y = twice(1, «k»=4);
            M.k
              value in M: Real x = scale(1, k=«k»);
            line 7: error[unresolved-argument]: `scale` has no input `gain`
        "#]],
    );
}

#[test]
fn a_function_can_be_an_argument() {
    check(
        "partial function Curve input Real u; output Real y; end Curve;
        function scale extends Curve; input Real k; algorithm y := k*u; end scale;
        function atOne input Curve f; output Real y = f(1); end atOne;
        model M Real x = atOne(function scale(k=2)); end M;",
        &["scale", "scale.k"],
        expect![[r#"
            scale
              call in M: model M Real x = atOne(function «scale»(k=2)); end M;
            scale.k
              value in scale: function scale extends Curve; input Real k; algorithm y := «k»*u; end scale;
              argument in M: model M Real x = atOne(function scale(«k»=2)); end M;
        "#]],
    );
}

#[test]
fn a_record_is_its_own_constructor() {
    check(
        "record Point Real x, y; end Point;
        model M Point p = Point(x=1, y=2); end M;",
        &["Point", "Point.x"],
        expect![[r#"
            Point
              type in M: model M «Point» p = Point(x=1, y=2); end M;
              call in M: model M Point p = «Point»(x=1, y=2); end M;
            Point.x
              argument in M: model M Point p = Point(«x»=1, y=2); end M;
        "#]],
    );
}

#[test]
fn an_external_object_takes_the_arguments_of_its_constructor() {
    check(
        r#"class Table
          extends ExternalObject;
          function constructor
            input String file;
            output Table t;
            external "C" t = open(file);
          end constructor;
          function destructor input Table t; external "C" close(t); end destructor;
        end Table;
        model M Table table = Table(file="a.csv"); end M;"#,
        &["Table.constructor.file"],
        expect![[r#"
            Table.constructor.file
              value in Table.constructor: external "C" t = open(«file»);
              argument in M: model M Table table = Table(«file»="a.csv"); end M;
        "#]],
    );
}

#[test]
fn enumeration_literals_belong_to_their_type() {
    check(
        "type Valve = enumeration(open, shut);
        type Door = enumeration(open, shut);
        type Gate = Door;
        model M
          Valve v(start=Valve.open);
          Gate g = Gate.open;
          Door d = Door.ajar;
        end M;",
        &["Valve.open", "Door.open"],
        expect![[r#"
            Valve.open
              value in M: Valve v(start=Valve.«open»);
            Door.open
              value in M: Gate g = Gate.«open»;
            line 7: error[unresolved-name]: `Door` has no element `ajar`
        "#]],
    );
}

#[test]
fn an_operator_record_takes_the_arguments_of_its_overloads() {
    check(
        "operator record Money
          Integer cents;
          encapsulated operator 'constructor'
            import Money;
            function of input Integer euros; output Money m(cents=100*euros); end of;
          end 'constructor';
          encapsulated operator function '+'
            import Money;
            input Money a, b;
            output Money sum(cents=a.cents + b.cents);
          end '+';
        end Money;
        model M Money m = Money.'+'(Money(euros=1), Money(euros=2)); end M;",
        &["Money.cents", "Money.'constructor'.of.euros", "Money.'+'"],
        expect![[r#"
            Money.cents
              modifier in Money.'constructor'.of: function of input Integer euros; output Money m(«cents»=100*euros); end of;
              modifier in Money.'+': output Money sum(«cents»=a.cents + b.cents);
              value in Money.'+': output Money sum(cents=a.«cents» + b.cents);
              value in Money.'+': output Money sum(cents=a.cents + b.«cents»);
            Money.'constructor'.of.euros
              value in Money.'constructor'.of: function of input Integer euros; output Money m(cents=100*«euros»); end of;
              argument in M: model M Money m = Money.'+'(Money(«euros»=1), Money(euros=2)); end M;
              argument in M: model M Money m = Money.'+'(Money(euros=1), Money(«euros»=2)); end M;
            Money.'+'
              call in M: model M Money m = Money.«'+'»(Money(euros=1), Money(euros=2)); end M;
        "#]],
    );
}

#[test]
fn an_expandable_connector_may_have_more_than_it_declares() {
    check(
        "connector Signal = output Real;
        expandable connector Bus Real speed; end Bus;
        model M
          Bus bus;
          Signal a, b;
        equation
          connect(a, bus.speed);
          connect(b, bus.torque);
        end M;",
        &["Bus.speed"],
        expect![[r#"
            Bus.speed
              connect in M: connect(a, bus.«speed»);
            unknown: 1 expandable
        "#]],
    );
}

#[test]
fn a_member_of_an_expression_is_known_if_names_give_its_type() {
    check(
        "record Point Real x; end Point;
        function origin output Point p(x=0); end origin;
        model M
          Point a, b;
          Real known = (origin()).x;
          Real unknown = (if time > 1 then a else b).x;
        end M;",
        &["Point.x"],
        expect![[r#"
            Point.x
              modifier in origin: function origin output Point p(«x»=0); end origin;
              value in M: Real known = (origin()).«x»;
            unknown: 1 expression
        "#]],
    );
}
