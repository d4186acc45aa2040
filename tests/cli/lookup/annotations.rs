//! References in annotations, in the texts of icons and in links.

use expect_test::expect;

use super::check;

#[test]
fn a_dialog_is_enabled_by_a_parameter() {
    check(
        "model M
          parameter Boolean heated = false, enable = true;
          parameter Real power = 1 annotation(Dialog(enable=heated));
          parameter Real loss = 1 annotation(Dialog(enable=haeted));
        end M;",
        &["M.heated", "M.enable"],
        expect![[r#"
            M.heated
              annotation in M: parameter Real power = 1 annotation(Dialog(enable=«heated»));
            M.enable
            line 4: warning[annotation-name]: `haeted` is not found
        "#]],
    );
}

#[test]
fn graphics_can_follow_variables() {
    check(
        "model M
          Real level, extent;
          annotation(Icon(graphics={Rectangle(
            extent=DynamicSelect({{0, 0}, {1, 1}}, {{0, 0}, {1, level}}),
            fillPattern=FillPattern.Solid)}));
        end M;",
        &["M.level", "M.extent"],
        expect![[r#"
            M.level
              annotation in M: extent=DynamicSelect({{0, 0}, {1, 1}}, {{0, 0}, {1, «level»}}),
            M.extent
        "#]],
    );
}

#[test]
fn choices_name_classes_and_literals() {
    check(
        "package Water end Water;
        type Mode = enumeration(slow, fast);
        model M
          replaceable package Medium = Water annotation(choices(
            choice(redeclare package Medium = Water),
            choice(redeclare package Medium = Wine)));
          parameter Mode mode annotation(choices(choice=Mode.fast));
        end M;",
        &["Water", "Mode.fast"],
        expect![[r#"
            Water
              extends in M.Medium: replaceable package Medium = «Water» annotation(choices(
              annotation in M.Medium: choice(redeclare package Medium = «Water»),
            Mode.fast
              annotation in M: parameter Mode mode annotation(choices(choice=Mode.«fast»));
            line 6: warning[annotation-name]: `Wine` is not found
        "#]],
    );
}

#[test]
fn a_derivative_names_a_function_and_inputs() {
    check(
        "function line
          input Real u, k;
          output Real y = k*u;
          annotation(derivative(zeroDerivative=k)=slope);
        end line;
        function slope input Real u, k, du; output Real dy = k*du; end slope;",
        &["slope", "line.k"],
        expect![[r#"
            slope
              annotation in line: annotation(derivative(zeroDerivative=k)=«slope»);
            line.k
              value in line: output Real y = «k»*u;
              annotation in line: annotation(derivative(zeroDerivative=«k»)=slope);
        "#]],
    );
}

#[test]
fn an_inverse_names_a_function_and_variables() {
    check(
        "function double
          input Real u;
          output Real y = 2*u;
          annotation(inverse(u=half(y=y)));
        end double;
        function half input Real y; output Real u = y/2; end half;",
        &["half", "double.u", "double.y", "half.y"],
        expect![[r#"
            half
              annotation in double: annotation(inverse(u=«half»(y=y)));
            double.u
              value in double: output Real y = 2*«u»;
              annotation in double: annotation(inverse(«u»=half(y=y)));
            double.y
              annotation in double: annotation(inverse(u=half(y=«y»)));
            half.y
              annotation in double: annotation(inverse(u=half(«y»=y)));
              value in half: function half input Real y; output Real u = «y»/2; end half;
        "#]],
    );
}

#[test]
fn the_text_of_an_icon_shows_parameters() {
    check(
        r#"record Data Real m; end Data;
        model M
          parameter Real k = 1, name = 2;
          parameter Data data;
          annotation(Icon(graphics={
            Text(textString="%name: %k"),
            Text(textString="%{data.m}kg, 5%%k"),
            Text(textString="%gain")}));
        end M;"#,
        &["M.k", "M.name", "Data.m"],
        expect![[r#"
            M.k
              text in M: Text(textString="%name: %«k»"),
            M.name
            Data.m
              text in M: Text(textString="%{data.«m»}kg, 5%%k"),
            line 8: warning[annotation-name]: `gain` is not found
        "#]],
    );
}

#[test]
fn a_link_names_a_class_or_a_component() {
    check(
        r#"package P
          model Tank Real level; end Tank;
          annotation(Documentation(info="<html>
            <a href=\"modelica://P.Tank\">a</a>
            <a href=\"modelica:/P.Tank#info\">b</a>
            <a href=\"Modelica://P.Tank.level\">c</a>
            <a href=\"modelica://P.Pump\">d</a>
            P.Tank is only mentioned.</html>"));
        end P;"#,
        &["P.Tank", "P.Tank.level"],
        expect![[r#"
            P.Tank
              link in P: <a href=\"modelica://P.«Tank»\">a</a>
              link in P: <a href=\"modelica:/P.«Tank»#info\">b</a>
              link in P: <a href=\"Modelica://P.«Tank».level\">c</a>
            P.Tank.level
              link in P: <a href=\"Modelica://P.Tank.«level»\">c</a>
            line 7: warning[broken-link]: `P` has no element `Pump`
        "#]],
    );
}

#[test]
fn a_link_into_a_library_that_is_not_loaded_is_unknown() {
    check(
        r#"model M annotation(Documentation(info="<a href=\"modelica://Other.A\">a</a>")); end M;"#,
        &[],
        expect![[r#"
            unknown: 1 incomplete
        "#]],
    );
}

#[test]
fn a_link_encodes_quoted_names() {
    check(
        r#"package P
          model 'a+b' end 'a+b';
          annotation(Documentation(info="<a href=\"modelica://P.%27a%2Bb%27\">sum</a>"));
        end P;"#,
        &["P.'a+b'"],
        expect![[r#"
            P.'a+b'
              link in P: annotation(Documentation(info="<a href=\"modelica://P.«%27a%2Bb%27»\">sum</a>"));
        "#]],
    );
}

#[test]
fn the_annotation_of_a_vendor_has_usages_but_no_faults() {
    check(
        "model M
          parameter Real k = 1;
          annotation(__Vendor(shown=k, style=Fancy.bold));
        end M;",
        &["M.k"],
        expect![[r#"
            M.k
              annotation in M: annotation(__Vendor(shown=«k», style=Fancy.bold));
        "#]],
    );
}

#[test]
fn comments_and_descriptions_hold_no_references() {
    check(
        r#"model M
          parameter Real k = 1 "Not k";
          String text = "k or %k"; // k
        end M;"#,
        &["M.k"],
        expect![[r#"
            M.k
        "#]],
    );
}
