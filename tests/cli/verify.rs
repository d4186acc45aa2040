//! `verify` and `to-hytech` on the examples of the paper. The modules have the rules of events, and the refusals.

mod events;
mod refusals;

use std::process::Command;

use expect_test::expect;

use crate::sandbox::{MOXML, Outcome, Sandbox, fixture};

fn examples() -> Sandbox {
    let text = |name: &str| std::fs::read_to_string(fixture("hybrid").join(name)).unwrap();
    Sandbox::with(&[("Tank.mo", &text("Tank.mo")), ("Railroad.mo", &text("Railroad.mo"))])
}

/// Each of `options` is a flag, a blank, and a value that may have more blanks.
fn ask(sandbox: &Sandbox, command: &str, options: &[&str]) -> Outcome {
    let arguments = command.split(' ').chain(options.iter().flat_map(|it| it.splitn(2, ' ')));
    sandbox.execute(Command::new(MOXML).args(arguments), b"")
}

/// The answer about the model `M` with this body, without excerpts and traces.
fn verdict(body: &str, options: &[&str]) -> String {
    let sandbox = Sandbox::with(&[("M.mo", &format!("model M\n{body}\nend M;"))]);
    let outcome = ask(&sandbox, "verify M.mo --model M", options);
    let text = outcome.stderr.clone() + &outcome.text();
    let lines = text.lines().filter(|it| !it.starts_with(' '));
    format!("{}: {}", outcome.code.unwrap(), Vec::from_iter(lines).join("\n"))
}

#[test]
fn the_level_stays_between_1_and_12() {
    let (sandbox, tank) = (examples(), "verify Tank.mo --model Tank");
    ask(&sandbox, tank, &["--range level", "--always level >= 1 and level <= 12"]).is(expect![[
        r#"
        exit 0
        1 <= level <= 12
        Tank: holds
    "#
    ]]);
    ask(&sandbox, tank, &["--always level > 1 or time < 1"]).is(expect![[r#"
        exit 1
        Tank.mo:1:7: error[violated]: `level > 1 or time < 1` fails at time 16.5
          1 | model Tank "A leaking tank whose valve hears of the level two seconds late"
            |       ^^^^
          time 0: level = 1, filling = true
          time 11: level = 12, filling = false  (Tank.mo:7)
          time 16.5: level = 1, filling = true
        Tank: violated
    "#]]);
    ask(&sandbox, tank, &["--always level <= 11.5"]).is(expect![[r#"
        exit 1
        Tank.mo:1:7: error[violated]: `level <= 11.5` fails just after time 10.5
          1 | model Tank "A leaking tank whose valve hears of the level two seconds late"
            |       ^^^^
          time 0: level = 1, filling = true
          time 32/3: level = 35/3, filling = true
        Tank: violated
    "#]]);
    ask(&sandbox, tank, &["--always level > 0 and level < 12", "--free lag"]).is(expect![[r#"
        exit 1
        Tank.mo:1:7: error[violated]: `level > 0 and level < 12` fails at time 11
          1 | model Tank "A leaking tank whose valve hears of the level two seconds late"
            |       ^^^^
          with lag = 8
          time 0: level = 1, filling = true
          time 11: level = 12, filling = true
        Tank: violated if lag >= 2
    "#]]);
}

#[test]
fn the_tank_fills_drains_and_waits_twice() {
    ask(&examples(), "to-hytech Tank.mo --model Tank", &["--always level <= 12"]).is(expect![[
        r#"
        exit 0
        -- Tank

        var
          level : analog;
          wait1, wait2 : clock;

        automaton Tank
          synclabs: ;
          initially s1 & level = 1;

          -- filling = true
          loc s1: while level <= 10 wait {dlevel = 1}
            when level >= 10 do {wait1' = 0} goto s2;

          -- filling = true
          loc s2: while wait1 <= 2 wait {dlevel = 1}
            when wait1 >= 2 goto s3;

          -- filling = false
          loc s3: while level >= 5 wait {dlevel = -2}
            when level <= 5 do {wait2' = 0} goto s4;

          -- filling = false
          loc s4: while wait2 <= 2 wait {dlevel = -2}
            when wait2 >= 2 goto s1;
        end

        var init_reg, reached, avoid : region;

        init_reg := loc[Tank] = s1 & level = 1;

        -- always level <= 12
        avoid := level > 12;

        reached := reach forward from init_reg endreach;

        if empty(reached & avoid)
          then prints "holds";
          else prints "violated"; print trace to avoid using reached;
        endif;
    "#
    ]]);
    examples().run("to-hytech Tank.mo --model Tank --format dot").is(expect![[r#"
        exit 0
        digraph "Tank" {
          fontname=Helvetica;
          node [fontname=Helvetica, shape=box, style=rounded];
          edge [fontname=Helvetica, fontsize=11];
          subgraph cluster0 {
            label="Tank";
            start0 [shape=point];
            a0s0 [label="s1\nfilling = true\ndlevel = 1\nlevel <= 10"];
            a0s1 [label="s2\nfilling = true\ndlevel = 1\nwait1 <= 2"];
            a0s2 [label="s3\nfilling = false\ndlevel = -2\nlevel >= 5"];
            a0s3 [label="s4\nfilling = false\ndlevel = -2\nwait2 <= 2"];
            start0 -> a0s0;
            a0s0 -> a0s1 [label="level >= 10\nwait1' = 0"];
            a0s1 -> a0s2 [label="wait1 >= 2"];
            a0s2 -> a0s3 [label="level <= 5\nwait2' = 0"];
            a0s3 -> a0s0 [label="wait2 >= 2"];
          }
        }
    "#]]);
}

#[test]
fn a_condition_may_name_what_its_when_assigns() {
    let body = "Boolean open(start=true); Real y(start=1);
        equation
          when delay(y, 2) >= 10 and open or delay(y, 2) <= 5 and not open then open = not pre(open); end when;
          der(y) = if open then 1 else -2;";
    expect![[r#"
        0: M.mo:4:11: warning[own-condition]: this `when` assigns `open`, so its condition is taken to mean `pre(open)`
        1 <= y <= 12"#]].assert_eq(&verdict(body, &["--range y"]));
    let sandbox = Sandbox::with(&[("M.mo", &format!("model M {body} end M;"))]);
    assert_eq!(sandbox.run("to-hytech M.mo --model M").text().matches("  loc ").count(), 4);
}

#[test]
fn the_crossing_is_unsafe_for_delays_over_59_quarters() {
    let (sandbox, crossing) = (examples(), "verify Railroad.mo --model Railroad.Crossing");
    sandbox.run(crossing).is(expect![[r#"
        exit 0
        Railroad.Crossing: holds
    "#]]);
    let result = sandbox.run(&format!("{crossing} --free controller.alpha --format json")).json();
    assert_eq!(
        (&result["fails_if"], &result["complete"]),
        (&"controller.alpha > 59/4".into(), &true.into())
    );
    for (alpha, code) in [("59/4", 0), ("14.75000000001", 1)] {
        let model = format!("model M extends Railroad.Crossing(controller(alpha={alpha})); end M;");
        sandbox.write("M.mo", model);
        assert_eq!(sandbox.run("verify . --model M").code, Some(code));
    }
}

#[test]
fn each_component_of_the_crossing_is_an_automaton() {
    examples().run("to-hytech Railroad.mo --model Railroad.Crossing").is(expect![[r#"
        exit 0
        -- Railroad.Crossing

        var
          train_distance, gate_angle : analog;
          since_controller_heard : clock;

        automaton train
          synclabs: train_near, controller_lower, train_gone, controller_raise;
          initially s1 & train_distance = 2000;

          -- train.near = false, train.gone = false, train.speed = -45
          loc s1: while train_distance >= 1000 wait {dtrain_distance = -45}
            when train_distance <= 1000 sync train_near goto s2;

          -- train.near = true, train.gone = false, train.speed = -40
          loc s2: while train_distance >= 0 wait {dtrain_distance = -40}
            when True sync controller_lower goto s2;
            when train_distance <= 0 goto s3;

          -- train.near = true, train.gone = false, train.speed = 35
          loc s3: while train_distance <= 100 wait {dtrain_distance = 35}
            when train_distance >= 100 sync train_gone goto s4;

          -- train.near = true, train.gone = true, train.speed = 35
          loc s4: while True wait {dtrain_distance = 35}
            when True sync controller_raise goto s4;
        end

        automaton controller
          synclabs: train_near, controller_lower, train_gone, controller_raise;
          initially s1 & True;

          -- controller.lower = false, controller.raise = false
          loc s1: while True wait {}
            when True sync train_near do {since_controller_heard' = 0} goto s2;

          -- controller.lower = false, controller.raise = false
          loc s2: while since_controller_heard <= 1 wait {}
            when since_controller_heard >= 1 sync controller_lower goto s3;
            when since_controller_heard >= 1 sync controller_raise goto s4;

          -- controller.lower = true, controller.raise = false
          loc s3: while True wait {}
            when True sync train_gone do {since_controller_heard' = 0} goto s2;

          -- controller.lower = false, controller.raise = true
          loc s4: while True wait {}
        end

        automaton gate
          synclabs: controller_lower, controller_raise;
          initially s1 & gate_angle = 90;

          -- gate.turning = 0
          loc s1: while True wait {dgate_angle = 0}
            when True sync controller_lower goto s2;
            when True sync controller_raise goto s3;

          -- gate.turning = -9
          loc s2: while gate_angle >= 0 wait {dgate_angle = -9}
            when gate_angle <= 0 goto s1;

          -- gate.turning = 9
          loc s3: while gate_angle <= 90 wait {dgate_angle = 9}
            when gate_angle >= 90 goto s1;
        end

        var init_reg, reached, avoid : region;

        init_reg := loc[train] = s1 & loc[controller] = s1 & loc[gate] = s1 & train_distance = 2000 & gate_angle = 90;

        -- always gate.angle <= 0 or train.distance > 10
        avoid := train_distance <= 10 & gate_angle > 0;

        reached := reach forward from init_reg endreach;

        if empty(reached & avoid)
          then prints "holds";
          else prints "violated"; print trace to avoid using reached;
        endif;
    "#]]);
}

#[test]
fn the_json_has_exact_numbers() {
    let options = ["--always level < 11.25", "--range level/8", "--format json"];
    ask(&examples(), "verify Tank.mo --model Tank", &options).is(expect![[r#"
        exit 1
        {
          "name": "Tank",
          "status": "violated",
          "properties": [
            "level < 11.25"
          ],
          "complete": true,
          "ranges": [
            {
              "name": "level/8",
              "min": {
                "exact": "1/8",
                "value": 0.125,
                "attained": true
              },
              "max": {
                "exact": "3/2",
                "value": 1.5,
                "attained": true
              }
            }
          ],
          "fails_if": null,
          "unknown_if": null,
          "counterexample": {
            "parameters": {},
            "trace": [
              {
                "time": "0",
                "values": {
                  "level": "1",
                  "filling": true
                },
                "events": []
              },
              {
                "time": "41/4",
                "values": {
                  "level": "45/4",
                  "filling": true
                },
                "events": []
              }
            ]
          },
          "modes": 8,
          "regions": 8,
          "findings": [
            {
              "rule": "violated",
              "severity": "error",
              "message": "`level < 11.25` fails at time 10.25",
              "help": null,
              "file": "Tank.mo",
              "line": 1,
              "column": 7
            }
          ]
        }
    "#]]);
}

#[test]
fn automata_are_written_for_a_run_that_never_repeats() {
    let text = "model M Real x(start=0), total(start=0); equation der(x) = 1; der(total) = if x > 1 then 2 else 0;
        when x >= 2 then reinit(x, 0); end when; end M;";
    Sandbox::with(&[("M.mo", text)]).run("to-hytech M.mo --model M").is(expect![[r#"
        exit 0
        -- M

        var
          x, total : analog;

        automaton M
          synclabs: ;
          initially s1 & x = 0 & total = 0;

          loc s1: while x <= 1 wait {dx = 1, dtotal = 0}
            when x >= 1 goto s2;

          loc s2: while x <= 2 wait {dx = 1, dtotal = 2}
            when x >= 2 do {x' = 0} goto s1;
        end

        var init_reg, reached, avoid : region;

        init_reg := loc[M] = s1 & x = 0 & total = 0;

        reached := reach forward from init_reg endreach;

        print reached;
    "#]]);
}

#[test]
fn names_do_not_clash_with_those_of_hytech() {
    let text =
        "model M Real x(start=0), dx(start=0), wait(start=0), s1(start=0), '1 é'[1](each start=0);
        equation der(x) = 1; der(dx) = 2; der(wait) = 3; der(s1) = 0.5; der('1 é') = {5}; end M;";
    let text = Sandbox::with(&[("M.mo", text)]).run("to-hytech M.mo --model M").text();
    expect!["  loc s1: while True wait {dx = 1, ddx_2 = 2, dwait_2 = 3, ds1_2 = 1/2, dv1_1 = 5}"]
        .assert_eq(text.lines().find(|it| it.contains("wait {")).unwrap());
}
