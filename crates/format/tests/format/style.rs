//! The style, an example for each rule.

use expect_test::expect;

use crate::{check, format};

#[test]
fn sections_stand_at_the_level_of_their_class() {
    check(
        r#"
        within A.B; package P model M "m" Real x; protected Real y;
        initial equation x=0; equation x=y; algorithm y:=1; end M; end P;
        "#,
        expect![[r#"
            within A.B;
            package P
              model M "m"
                Real x;
              protected
                Real y;
              initial equation
                x = 0;
              equation
                x = y;
              algorithm
                y := 1;
              end M;
            end P;
        "#]],
    );
}

#[test]
fn equals_is_tight_in_modifiers_and_spaced_in_bindings() {
    check(
        "model M parameter Real k (min = 0, max = f(a = 1))=2; N n(redeclare package P=Q); end M;",
        expect![[r#"
            model M
              parameter Real k(min=0, max=f(a=1)) = 2;
              N n(redeclare package P = Q);
            end M;
        "#]],
    );
}

#[test]
fn products_are_tight_and_sums_are_spaced() {
    check(
        "model M equation y=- a * b ^ 2+c / x[ i+1,: ]; z=not a<b or c; v=a.*(1 : n); end M;",
        expect![[r#"
            model M
            equation
              y = -a*b^2 + c/x[i + 1, :];
              z = not a < b or c;
              v = a .* (1:n);
            end M;
        "#]],
    );
}

#[test]
fn tokens_do_not_fuse() {
    check(
        "model M import A . *; import B .*; .C c=1 .* x+1. *x- .y*.5; end M;",
        expect![[r#"
            model M
              import A. *;
              import B.*;
              .C c = 1 .* x + 1. * x - .y*.5;
            end M;
        "#]],
    );
}

#[test]
fn imports_and_short_classes() {
    check(
        r#"
        package P import S=A.B; import A.{b,c}; type T=input Real[3](unit="m");
        type Any=enumeration(:); function df=der(f,x); end P;
        "#,
        expect![[r#"
            package P
              import S = A.B;
              import A.{b, c};
              type T = input Real[3](unit="m");
              type Any = enumeration(:);
              function df = der(f, x);
            end P;
        "#]],
    );
}

#[test]
fn a_description_moves_down_if_it_does_not_fit() {
    check(
        r#"
        model M Real x "Position"; parameter Real damping = 10 "Damping in the bearing of the gear"
        annotation(Evaluate=true); end M;
        "#,
        expect![[r#"
            model M
              Real x "Position";
              parameter Real damping = 10
                "Damping in the bearing of the gear"
                annotation (Evaluate=true);
            end M;
        "#]],
    );
}

#[test]
fn long_modifiers_are_stacked() {
    check(
        r#"
        model M Inertia inertia(J=2, phi(fixed=true, start=0), w(fixed=true, start=0)) if moves "Load"
        annotation(HideResult=true); end M;
        "#,
        expect![[r#"
            model M
              Inertia inertia(
                J=2,
                phi(fixed=true, start=0),
                w(fixed=true, start=0)) if moves "Load"
                annotation (HideResult=true);
            end M;
        "#]],
    );
}

#[test]
fn described_components_of_one_clause_are_stacked() {
    check(
        r#"model M Real a, b; Real position "Along the rail", velocity "Along the rail too"; end M;"#,
        expect![[r#"
            model M
              Real a, b;
              Real
                position "Along the rail",
                velocity "Along the rail too";
            end M;
        "#]],
    );
}

#[test]
fn enumerations() {
    check(
        r#"
        package P type Size = enumeration(small "Up to one metre", large "Above one metre") "Sizes";
        type Day = enumeration(monday, tuesday, wednesday, thursday, friday, saturday, sunday); end P;
        "#,
        expect![[r#"
            package P
              type Size = enumeration(
                small "Up to one metre",
                large "Above one metre") "Sizes";
              type Day = enumeration(
                monday, tuesday, wednesday, thursday, friday, saturday,
                sunday);
            end P;
        "#]],
    );
}

#[test]
fn a_constraint_gets_a_line() {
    check(
        r#"
        model M replaceable package Medium = Modelica.Media.Water.StandardWater
        constrainedby PartialMedium "Medium"; end M;
        "#,
        expect![[r#"
            model M
              replaceable package Medium =
                Modelica.Media.Water.StandardWater
                constrainedby PartialMedium "Medium";
            end M;
        "#]],
    );
}

#[test]
fn a_value_moves_down_to_stay_whole() {
    check(
        "model M equation port_a.h_outflow = inStream(port_b.h_outflow) + system.g*height; end M;",
        expect![[r#"
            model M
            equation
              port_a.h_outflow =
                inStream(port_b.h_outflow) + system.g*height;
            end M;
        "#]],
    );
}

#[test]
fn chains_fill_their_lines() {
    check(
        "
        model M equation der(U) = port_a.m_flow*port_a.h + port_b.m_flow*port_b.h + heatPort.Q_flow
        - p*der(V) + area*(alpha*(T_wall - T) + sigma*(T_wall^4 - T^4) + irradiation*absorptance); end M;
        ",
        expect![[r#"
            model M
            equation
              der(U) = port_a.m_flow*port_a.h + port_b.m_flow*port_b.h
                + heatPort.Q_flow - p*der(V)
                + area*(alpha*(T_wall - T) + sigma*(T_wall^4 - T^4)
                    + irradiation*absorptance);
            end M;
        "#]],
    );
}

#[test]
fn a_long_left_side_goes_on_indented() {
    check(
        "model M equation port_a.m_flow*port_a.h + port_b.m_flow*port_b.h + heatPort.Q_flow = 0; end M;",
        expect![[r#"
            model M
            equation
              port_a.m_flow*port_a.h + port_b.m_flow*port_b.h
                  + heatPort.Q_flow = 0;
            end M;
        "#]],
    );
}

#[test]
fn positional_arguments_are_filled_and_named_ones_stacked() {
    check(
        r#"
        model M equation dp = regStep(port_a.m_flow, pressureLoss_a, pressureLoss_b, m_flow_small);
        state = ThermodynamicState(p=port_a.p, T=temperature(port_a.h), X=reference_X);
        assert(level >= 0, "The tank has run dry, so the model is not valid"); end M;
        "#,
        expect![[r#"
            model M
            equation
              dp = regStep(port_a.m_flow, pressureLoss_a,
                pressureLoss_b, m_flow_small);
              state = ThermodynamicState(
                p=port_a.p,
                T=temperature(port_a.h),
                X=reference_X);
              assert(level >= 0,
                "The tank has run dry, so the model is not valid");
            end M;
        "#]],
    );
}

#[test]
fn if_expressions_get_a_line_for_each_branch() {
    check(
        "
        model M equation y = if u > uMax then uMax elseif u < uMin then uMin else if strict then
        smooth(0, noEvent(limit(u, uMin, uMax, slope))) else u; end M;
        ",
        expect![[r#"
            model M
            equation
              y =
                if u > uMax then uMax
                elseif u < uMin then uMin
                else if strict then
                  smooth(0, noEvent(limit(u, uMin, uMax, slope)))
                else u;
            end M;
        "#]],
    );
}

#[test]
fn a_long_condition_goes_on_deeper_than_the_body() {
    check(
        "
        function f algorithm for i in 1:n, j loop while temperature[i] > upperLimit and
        pressure[j] > upperLimit and not done loop (a,,b):=g(i); break; end while; end for; end f;
        ",
        expect![[r#"
            function f
            algorithm
              for i in 1:n, j loop
                while temperature[i] > upperLimit
                    and pressure[j] > upperLimit and not done loop
                  (a, , b) := g(i);
                  break;
                end while;
              end for;
            end f;
        "#]],
    );
}

#[test]
fn branches() {
    check(
        "model M equation if a then x=1; else when b then x=2; elsewhen c then end when; end if; end M;",
        expect![[r#"
            model M
            equation
              if a then
                x = 1;
              else
                when b then
                  x = 2;
                elsewhen c then
                end when;
              end if;
            end M;
        "#]],
    );
}

#[test]
fn vectors_are_filled_and_tables_have_a_row_on_each_line() {
    check(
        "
        model M Real v[:] = {0.001, -0.002, 0.003, -0.004, 0.005, -0.006, 0.007, -0.008, 0.009, 1/3};
        Real t[:,:] = [0,273.15,101325; 3600,283.15,101000; 7200,293.15,100500]; Real i[:,:]=[1,0;0,1]; end M;
        ",
        expect![[r#"
            model M
              Real v[:] = {
                0.001, -0.002, 0.003, -0.004, 0.005, -0.006, 0.007,
                -0.008, 0.009, 1/3};
              Real t[:, :] = [
                0, 273.15, 101325;
                3600, 283.15, 101000;
                7200, 293.15, 100500];
              Real i[:, :] = [1, 0; 0, 1];
            end M;
        "#]],
    );
}

#[test]
fn comprehensions() {
    check(
        "model M Real v[:] = {crossAreas[i]*lengths[i]*densities[i]/nParallel for i in 1:nNodes}; end M;",
        expect![[r#"
            model M
              Real v[:] = {
                crossAreas[i]*lengths[i]*densities[i]/nParallel
                for i in 1:nNodes};
            end M;
        "#]],
    );
}

#[test]
fn graphics_are_compact() {
    check(
        "
        model M Pin p annotation(Placement(transformation(extent={{-10, 10}, {10, -10}})));
        annotation(Icon(graphics={Line(points={{0, 0}, {10, 0}}), Rectangle(extent={{-100, 30}, {100, -30}},
        lineColor={0, 0, 255}, fillPattern=FillPattern.Solid)})); end M;
        ",
        expect![[r#"
            model M
              Pin p
                annotation (Placement(
                  transformation(extent={{-10,10},{10,-10}})));
              annotation (Icon(graphics={
                Line(points={{0,0},{10,0}}),
                Rectangle(extent={{-100,30},{100,-30}},
                  lineColor={0,0,255},
                  fillPattern=FillPattern.Solid)}));
            end M;
        "#]],
    );
}

#[test]
fn graphics_of_modelica_2_are_compact_too() {
    check(
        r#"
        model M annotation(Icon(Line(points=[-90, 0; -70, 0], style(color=3)),
        Text(extent=[0, 0; 9, 9], string="R"))); end M;
        "#,
        expect![[r#"
            model M
              annotation (Icon(
                Line(points=[-90,0; -70,0], style(color=3)),
                Text(extent=[0,0; 9,9], string="R")));
            end M;
        "#]],
    );
}

#[test]
fn multi_line_strings_are_untouched() {
    check(
        r#"model M equation assert(ok, "
 Wrong:  " + name); annotation(Documentation(info="<html>
   <p>Text</p>
</html>")); end M;"#,
        expect![[r#"
            model M
            equation
              assert(ok, "
             Wrong:  " + name);
              annotation (Documentation(info="<html>
               <p>Text</p>
            </html>"));
            end M;
        "#]],
    );
}

#[test]
fn external_functions() {
    check(
        r#"function f input Real x; external "C" y=g(x,1) annotation(Library="m"); end f;"#,
        expect![[r#"
            function f
              input Real x;
            external "C" y = g(x, 1) annotation (Library="m");
            end f;
        "#]],
    );
}

#[test]
fn single_blank_lines_are_kept() {
    check(
        "
        model M

          Real a;



          Real b(

            start=1);
          Real c;
        end M;
        ",
        expect![[r#"
            model M

              Real a;

              Real b(start=1);
              Real c;
            end M;
        "#]],
    );
}

#[test]
fn new_line_ends_are_the_usual_ones_and_strings_keep_theirs() {
    assert_eq!(
        format("model M \"a\nb\nc\"\r\nend M;", 60),
        "model M\r\n  \"a\nb\nc\"\r\nend M;\r\n"
    );
    assert_eq!(format("model M // a\r\r\rend M;", 60), "model M // a\r\rend M;\r");
}

#[test]
fn a_file_ends_with_one_line_end_unless_it_is_empty() {
    assert_eq!(format("\n\nwithin;\n\n\n", 60), "within;\n");
    assert_eq!(format("// a", 60), "// a\n");
    assert_eq!(format("", 60), "");
    assert_eq!(format(" \n", 60), "");
}

#[test]
fn the_width_counts_characters() {
    assert_eq!(format("type T = R \"°°°°°°\";", 20), "type T = R \"°°°°°°\";\n");
    assert_eq!(format("type T = R \"°°°°°°°\";", 20), "type T = R\n  \"°°°°°°°\";\n");
}

#[test]
fn the_examples_of_the_manual_are_in_style() {
    let page = include_str!("../../../../docs/style.md").replace("\r\n", "\n");
    for block in page.split("```modelica\n").skip(1) {
        let example = block.split("```").next().unwrap();
        assert_eq!(format(example, 60), example);
    }
}
