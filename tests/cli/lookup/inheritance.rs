//! Names that depend on base classes, redeclarations and the instance tree.

use expect_test::expect;

use super::check;

#[test]
fn an_inherited_element_is_that_of_its_base() {
    check(
        "model Base Real x; end Base;
        model Middle extends Base(x(start=1)); end Middle;
        model Derived extends Middle; Real y = x; end Derived;
        model User Derived d; Real z = d.x; end User;",
        &["Derived.x"],
        expect![[r#"
            Derived.x is Base.x
              modifier in Middle: model Middle extends Base(«x»(start=1)); end Middle;
              value in Derived: model Derived extends Middle; Real y = «x»; end Derived;
              value in User: model User Derived d; Real z = d.«x»; end User;
        "#]],
    );
}

#[test]
fn an_inherited_element_hides_an_enclosing_one() {
    check(
        "package P
          constant Real k = 1;
          model Base Real k = 2; end Base;
          model Derived extends Base; Real x = k; end Derived;
        end P;",
        &["P.k", "P.Base.k"],
        expect![[r#"
            P.k
            P.Base.k
              value in P.Derived: model Derived extends Base; Real x = «k»; end Derived;
        "#]],
    );
}

#[test]
fn a_base_class_keeps_its_own_scope() {
    check(
        "package P
          constant Real k = 1;
          model Base Real x = k; end Base;
        end P;
        model Derived extends P.Base; Real k = 2; Real y = k; end Derived;",
        &["P.k", "Derived.k"],
        expect![[r#"
            P.k
              value in P.Base: model Base Real x = «k»; end Base;
            Derived.k
              value in Derived: model Derived extends P.Base; Real k = 2; Real y = «k»; end Derived;
        "#]],
    );
}

#[test]
fn a_base_class_is_not_looked_up_among_what_is_inherited() {
    check(
        "model Holder model Part end Part; end Holder;
        model M extends Holder; extends Part; end M;",
        &["Holder.Part"],
        expect![[r#"
            Holder.Part
            line 2: error[unresolved-name]: `Part` is not found
        "#]],
    );
}

#[test]
fn a_diamond_gives_one_element() {
    check(
        "model Top Real x; end Top;
        model Left extends Top; end Left;
        model Right extends Top; end Right;
        model Bottom extends Left; extends Right; Real y = x; end Bottom;",
        &["Top.x"],
        expect![[r#"
            Top.x
              value in Bottom: model Bottom extends Left; extends Right; Real y = «x»; end Bottom;
        "#]],
    );
}

#[test]
fn a_short_class_has_the_members_of_its_base_and_opens_no_scope() {
    check(
        "model Base parameter Real k; end Base;
        model M
          parameter Real k = 1;
          model Short = Base(k=k);
          Short s;
          Real x = s.k;
        end M;",
        &["Base.k", "M.k"],
        expect![[r#"
            Base.k
              modifier in M.Short: model Short = Base(«k»=k);
              value in M: Real x = s.«k»;
            M.k
              value in M.Short: model Short = Base(k=«k»);
        "#]],
    );
}

#[test]
fn the_modifier_of_a_constraining_type_is_named_in_that_type() {
    check(
        "partial model Port parameter Real k = 1; end Port;
        model Wide parameter Real k = 2; end Wide;
        model M
          replaceable Wide part constrainedby Port(k=3);
          Real x = part.k;
        end M;",
        &["Port", "Port.k", "Wide.k"],
        expect![[r#"
            Port
              constraint in M: replaceable Wide part constrainedby «Port»(k=3);
            Port.k
              modifier in M: replaceable Wide part constrainedby Port(«k»=3);
            Wide.k
              value in M: Real x = part.«k»;
        "#]],
    );
}

#[test]
fn a_redeclared_component_has_the_members_of_its_new_type() {
    check(
        "model Coarse Real x; end Coarse;
        model Fine extends Coarse; Real extra; end Fine;
        model Holder replaceable Coarse part; end Holder;
        model ByModifier
          Holder h(redeclare Fine part(extra=1));
          Real y = h.part.extra;
        end ByModifier;
        model ByElement
          extends Holder;
          redeclare Fine part;
          Real y = part.extra;
        end ByElement;",
        &["Holder.part", "Fine.extra"],
        expect![[r#"
            Holder.part
              redeclaration in ByModifier: Holder h(redeclare Fine «part»(extra=1));
              value in ByModifier: Real y = h.«part».extra;
              redeclaration in ByElement: redeclare Fine «part»;
              value in ByElement: Real y = «part».extra;
            Fine.extra
              modifier in ByModifier: Holder h(redeclare Fine part(«extra»=1));
              value in ByModifier: Real y = h.part.«extra»;
              value in ByElement: Real y = part.«extra»;
        "#]],
    );
}

#[test]
fn a_redeclared_package_changes_the_types_that_come_from_it() {
    check(
        "partial package Any replaceable record State Real p; end State; end Any;
        package Water
          extends Any;
          redeclare record extends State Real T; end State;
        end Water;
        partial model Pipe
          replaceable package Medium = Any;
          Medium.State state;
        end Pipe;
        model WaterPipe
          extends Pipe(redeclare package Medium = Water);
          Real y = state.p + state.T;
        end WaterPipe;",
        &["Any.State.p", "Water.State.T"],
        expect![[r#"
            Any.State.p
              value in WaterPipe: Real y = state.«p» + state.T;
            Water.State.T
              value in WaterPipe: Real y = state.p + state.«T»;
        "#]],
    );
}

#[test]
fn a_package_is_passed_down_through_modifiers() {
    check(
        "package Oil record State Real rho; end State; end Oil;
        package Water record State Real rho; end State; end Water;
        model Pipe replaceable package Medium = Oil; Medium.State state; end Pipe;
        model Loop
          replaceable package Medium = Oil;
          Pipe pipe(redeclare package Medium = Medium);
        end Loop;
        model Plant
          Loop cooling(redeclare package Medium = Water);
          Real d = cooling.pipe.state.rho;
        end Plant;",
        &["Water.State.rho", "Oil.State.rho"],
        expect![[r#"
            Water.State.rho
              value in Plant: Real d = cooling.pipe.state.«rho»;
            Oil.State.rho
        "#]],
    );
}

#[test]
fn the_new_type_of_a_redeclaration_is_looked_up_where_it_is_written() {
    check(
        r#"model Holder
          type T = Real(unit="m");
          replaceable T x constrainedby Real;
        end Holder;
        model M
          type T = Real(unit="s");
          Holder h(redeclare T x);
        end M;"#,
        &["Holder.T", "M.T"],
        expect![[r#"
            Holder.T
              type in Holder: replaceable «T» x constrainedby Real;
            M.T
              type in M: Holder h(redeclare «T» x);
        "#]],
    );
}

#[test]
fn class_extends_inherits_what_it_replaces() {
    check(
        "package Base
          replaceable partial function f input Real u; output Real y; end f;
        end Base;
        package Derived
          extends Base;
          redeclare function extends f algorithm y := 2*u; end f;
        end Derived;
        model M Real x = Derived.f(u=1); end M;",
        &["Base.f", "Base.f.u", "Derived.f"],
        expect![[r#"
            Base.f
              redeclaration in Derived.f: redeclare function extends «f» algorithm y := 2*u; end f;
              call in M: model M Real x = Derived.«f»(u=1); end M;
            Base.f.u
              value in Derived.f: redeclare function extends f algorithm y := 2*«u»; end f;
              argument in M: model M Real x = Derived.f(«u»=1); end M;
            Derived.f
              call in M: model M Real x = Derived.«f»(u=1); end M;
        "#]],
    );
}

#[test]
fn a_member_that_only_a_replacement_has_is_unknown() {
    check(
        "partial package Any replaceable record State end State; end Any;
        package Water extends Any; redeclare record extends State Real p; end State; end Water;
        partial model Pipe
          replaceable package Medium = Any;
          Medium.State state;
          Real p = state.p;
          Real q = state.typo;
        end Pipe;",
        &[],
        expect![[r#"
            line 6: warning[constraining-type]: `State` has no element `p`, so this works only when it is replaced by a class like `Water.State`
            line 7: error[unresolved-name]: `Any.State` has no element `typo`
            unknown: 1 replaceable
        "#]],
    );
}

#[test]
fn an_outer_element_has_the_members_of_its_own_type() {
    check(
        "model World parameter Real g = 9.8; end World;
        model Body outer World world; Real a = world.g; end Body;
        model Scene
          inner World world(g=1.6);
          Body body;
          Real b = world.g;
        end Scene;",
        &["World.g", "Body.world", "Scene.world"],
        expect![[r#"
            World.g
              value in Body: model Body outer World world; Real a = world.«g»; end Body;
              modifier in Scene: inner World world(«g»=1.6);
              value in Scene: Real b = world.«g»;
            Body.world
              value in Body: model Body outer World world; Real a = «world».g; end Body;
            Scene.world
              value in Scene: Real b = «world».g;
        "#]],
    );
}

#[test]
fn break_takes_an_element_out() {
    check(
        "connector Pin Real v; flow Real i; end Pin;
        model Base Pin a, b, spare; equation connect(a, b); end Base;
        model Without
          extends Base(break spare, break connect(a, b));
          Real x = spare.v;
        end Without;
        model Anew extends Base(break spare); Real spare; Real x = spare; end Anew;",
        &["Base.spare", "Base.a"],
        expect![[r#"
            Base.spare
              break in Without: extends Base(break «spare», break connect(a, b));
              break in Anew: model Anew extends Base(break «spare»); Real spare; Real x = spare; end Anew;
            Base.a
              connect in Base: model Base Pin a, b, spare; equation connect(«a», b); end Base;
              break in Without: extends Base(break spare, break connect(«a», b));
            line 5: error[unresolved-name]: `spare` is not found
        "#]],
    );
}

#[test]
fn a_missing_base_class_is_reported_once() {
    check(
        "model M
          extends Nowhere;
          Real x = a + b;
        end M;",
        &[],
        expect![[r#"
            line 2: error[unresolved-name]: `Nowhere` is not found
            unknown: 2 incomplete
        "#]],
    );
}
