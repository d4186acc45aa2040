//! What the operators do in the cases that the recipes of the manual do not show.

use expect_test::expect;

use super::check;

#[test]
fn a_modifier_is_found_however_it_is_written() {
    let source = "package A
  model Shaft Real phi, w; end Shaft;
  model Base Shaft s; parameter Real k = 1; end Base;
  model M
    extends Base(s.phi.start=1 /* kept */);
    Shaft a(phi(start=2), w.fixed=true), b[2];
    parameter Real v[2] = {1, 2} \"Two\";
  end M;
end A;";
    let bind = "{ op='bind', class='A.M', bind={ s.phi.start=3, k=-4, a.phi.start=5, a.w.start=6, b.phi.start=7, b.w.start=[8, 9], v='{1e3, .5}', 'v@description'='A \"pair\"' } }";
    check(
        source,
        &[bind],
        expect![[r#"
        +++ b/A.mo
        -    extends Base(s.phi.start=1 /* kept */);
        -    Shaft a(phi(start=2), w.fixed=true), b[2];
        -    parameter Real v[2] = {1, 2} "Two";
        +    extends Base(s.phi.start=3, k=-4 /* kept */);
        +    Shaft a(phi(start=5), w.fixed=true, w(start=6)), b[2](each phi(start=7), w(start={8, 9}));
        +    parameter Real v[2] = {1e3, 0.5} "A \"pair\"";
    "#]],
    );
}

#[test]
fn types_are_replaced_or_redeclared() {
    let source = "package A
  package Air end Air; package Water end Water;
  type Mode = enumeration(off, on);
  model Pipe replaceable package Medium = Air; parameter Mode mode = Mode.off; end Pipe;
  model Hose extends Pipe; end Hose;
  model Base replaceable Pipe inherited; end Base;
  model Other extends Base; end Other;
  model M
    extends Base(inherited(mode=Mode.on));
    Pipe own, deep;
  end M;
end A;";
    let bind = "{ op='bind', class='A.M', bind={ 'own@type'='Hose', 'inherited@type'='A.Hose', 'deep.Medium@type'='Water', deep.mode='on', '@extends'='Other', '@documentation'='<html>x</html>' } }";
    check(
        source,
        &[bind],
        expect![[r#"
        +++ b/A.mo
        -    extends Base(inherited(mode=Mode.on));
        -    Pipe own, deep;
        +    extends Other(redeclare A.Hose inherited(mode=Mode.on));
        +    Hose own;
        +    Pipe deep(redeclare package Medium = Water, mode=A.Mode.on);
        +    annotation (Documentation(info="<html>x</html>"));
    "#]],
    );
}

#[test]
fn inlining_merges_modifiers_redeclarations_and_breaks() {
    let source = "package A
  connector C Real e; flow Real f; end C;
  model Part C c; parameter Real k = 1, m = 1; end Part;
  model Better extends Part; end Better;
  model Root parameter Real r(min=0) = 1; algorithm assert(r > 0, \"root\"); end Root;
  model Left extends Root(r=2); end Left;
  model Base
    extends Root(r(max=9));
    replaceable Part p(k=2) \"The part\";
    Part gone, q(k=3);
  equation
    connect(p.c, gone.c);
    connect(p.c, q.c);
    annotation(Icon(graphics={Line(points={{0,0},{1,1}})}));
  end Base;
  model M
    extends Base(redeclare Better p(m=4), break gone, final q.m=5, r=6);
    extends Left;
  algorithm
    assert(true, \"own\");
    annotation(Icon(graphics={Text(textString=\"M\")}));
  end M;
end A;";
    check(
        source,
        &["{ op='inline', class='A.M' }"],
        expect![[r#"
        +++ b/A.mo
        -    extends Base(redeclare Better p(m=4), break gone, final q.m=5, r=6);
        -    extends Left;
        +    parameter Real r(min=0, max=9) = 2;
        +    Better p(k=2, m=4) "The part";
        +    Part q(k=3, final m=5);
        +  equation
        +    connect(p.c, q.c);
        -    annotation(Icon(graphics={Text(textString="M")}));
        +  algorithm assert(r > 0, "root");
        +    annotation(Icon(graphics={Line(points={{0,0},{1,1}}),Text(textString="M")}));
    "#]],
    );
}

#[test]
fn a_name_that_would_be_captured_is_written_in_full() {
    let source = "package A
  constant Real g = 9.81;
  package Far constant Real g = 1.62; end Far;
  model Fall Real a = g; end Fall;
  model Moon parameter Real g = 2; end Moon;
end A;";
    check(
        source,
        &[
            "{ op='copy', class='A.Fall', as='A.Far.Fall' }",
            "{ op='mix', classes=['A.Fall', 'A.Moon'], as='Both' }",
        ],
        expect![[r#"
            +++ b/A.mo
            -  package Far constant Real g = 1.62; end Far;
            +  package Far constant Real g = 1.62;
            +
            +    model Fall Real a = A.g; end Fall;
            +   end Far;
            +
            +  model Both Real a = A.g;
            +    parameter Real g = 2; end Both;
        "#]],
    );
}

#[test]
fn what_is_inherited_is_taken_out_with_break() {
    let source = "package A
  connector C Real e; flow Real f; end C;
  model Part C c; end Part;
  model Base Part p, q, r; equation connect(p.c, q.c); connect(q.c, r.c); end Base;
  model M
    extends Base(r(c.e.start=1));
  end M;
end A;";
    check(
        source,
        &[
            "{ op='remove', class='A.M', members='r' }",
            "{ op='disconnect', class='A.M', from='q.c' }",
        ],
        expect![[r#"
            +++ b/A.mo
            -    extends Base(r(c.e.start=1));
            +    extends Base(break r, break connect(p.c, q.c));
        "#]],
    );
}

#[test]
fn a_signal_enters_a_spliced_block_at_its_input_and_is_drawn() {
    let source = "package A
  connector In = input Real annotation(Icon(graphics={Polygon(lineColor={0,0,127})}));
  connector Out = output Real;
  block Gain
    In u annotation(Placement(transformation(extent={{-140,-20},{-100,20}})));
    Out y annotation(Placement(transformation(extent={{100,-10},{120,10}})));
  end Gain;
  block M
    Gain first annotation(Placement(transformation(extent={{-70,-10},{-50,10}})));
    Gain second annotation(Placement(transformation(origin={60,0}, extent={{-10,-10},{10,10}}, rotation=90)));
  equation
    connect(second.u, first.y);
  end M;
end A;";
    check(
        source,
        &[
            "{ op='splice', class='A.M', from='first.y', to='second.u', block='A.Gain', as='middle' }",
        ],
        expect![[r#"
            +++ b/A.mo
            +    A.Gain middle annotation (Placement(transformation(extent={{0,-20},{20,0}})));
            -    connect(second.u, first.y);
            +    connect(first.y, middle.u) annotation (Line(points={{-49,0},{-26,0},{-26,-10},{-2,-10}}));
            +    connect(middle.y, second.u) annotation (Line(points={{21,-10},{41,-10},{41,-12},{60,-12}}));
        "#]],
    );
}

#[test]
fn a_query_gives_the_places_to_weave_and_the_means_of_a_function() {
    let source = "package A
  partial model Store parameter Real level(unit=\"m\") = 1; end Store;
  model Tank
    extends Store;
  end Tank;
  model Pond extends Store; end Pond;
end A;";
    let weave = r#"{ op='weave', query='SELECT ?class ?name { ?x mo:unit "m" ; mo:name ?name ; mo:declaredIn ?class }', equations='assert({name} >= 0, "{class}")' }"#;
    let generate = "{ op='generate', as='A.With{store}{n}', function=[{ name='store', means={ find.extends='A.Store', ranges.level={ from=0.1, to=0.3, step=0.1 } } }], exclude=[['Pond']] }";
    check(
        source,
        &[weave, generate],
        expect![[r#"
        +++ b/A.mo
        -  partial model Store parameter Real level(unit="m") = 1; end Store;
        +  partial model Store parameter Real level(unit="m") = 1;
        +  equation
        +    assert(level >= 0, "A.Store"); end Store;
        +
        +  model WithTank1 "store: Tank, store.level: 0.1"
        +    A.Tank store(level=0.1) annotation (Placement(transformation(extent={{-70,50},{-50,70}})));
        +  end WithTank1;
        +
        +  model WithTank2 "store: Tank, store.level: 0.2"
        +    A.Tank store(level=0.2) annotation (Placement(transformation(extent={{-70,50},{-50,70}})));
        +  end WithTank2;
        +
        +  model WithTank3 "store: Tank, store.level: 0.3"
        +    A.Tank store(level=0.3) annotation (Placement(transformation(extent={{-70,50},{-50,70}})));
        +  end WithTank3;
        +++ b/choices.csv
        +model,store,store.level
        +A.WithTank1,Tank,0.1
        +A.WithTank2,Tank,0.2
        +A.WithTank3,Tank,0.3
    "#]],
    );
}

#[test]
fn the_value_that_is_in_force_wins_when_modifiers_merge() {
    let source = "package A
  record R Real a, b; end R;
  model Two parameter Real k; R p; end Two;
  model Base Two t[2](each k=1), u(p.a.start=1); parameter R r(a(min=0)=3); end Base;
  model M
    extends Base(t(k={1, 2}), u.p(a(start=3)), r=R(7, 8));
  end M;
end A;";
    check(
        source,
        &["{ op='inline', class='A.M' }"],
        expect![[r#"
        +++ b/A.mo
        -    extends Base(t(k={1, 2}), u.p(a(start=3)), r=R(7, 8));
        +    Two t[2](k={1, 2}), u(p(a(start=3))); parameter R r(a(min=0)) = R(7, 8);
    "#]],
    );
}

#[test]
fn order_is_kept_where_it_has_meaning() {
    let source = "package A
  function f
    input Real a;
    input Real b;
    output Real c;
  algorithm
    c := 1 annotation(__moxml_hook(name=\"start\"));
    c := c*(a - b);
  end f;
end A;";
    let bind =
        "{ op='bind', class='A.f', for_each=[{ k=-2 }], bind.start={ expression='c := {k}^2' } }";
    check(
        source,
        &[bind, "{ op='extract', class='A.f', members='b', as='g', partial=true }"],
        expect![[r#"
            +++ b/A.mo
            -    input Real b;
            +    extends A.g;
            -    c := 1 annotation(__moxml_hook(name="start"));
            +    c := (-2)^2;
            +
            +  partial function g
            +    input Real b;
            +  end g;
        "#]],
    );
}

#[test]
fn a_wrapper_reckons_with_the_values_that_it_fixes() {
    let source = "model A\n  parameter Real a = 1;\n  parameter Real b = 2*a;\nend A;";
    check(
        source,
        &["{ op='wrap', class='A', as='W', bind.a=4 }"],
        expect![[r#"
        +++ b/W.mo
        +model W
        +  parameter Real b = 2*a;
        +  A wrapped(a=4, b=b) annotation (Placement(transformation(extent={{-70,50},{-50,70}})));
        +protected
        +  parameter Real a = 4;
        +end W;
    "#]],
    );
}
