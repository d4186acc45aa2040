//! What a model means. Each answer is worked out from the specification.

use super::verdict;

const RAMP: &str = "Real x(start=0, fixed=true);";

#[track_caller]
fn ranges(body: &str, expected: &[&str]) {
    let names = expected.iter().map(|it| format!("--range {}", it.split(' ').nth(2).unwrap()));
    let names = Vec::from_iter(names);
    let answer = verdict(body, &Vec::from_iter(names.iter().map(String::as_str)));
    assert_eq!(answer, format!("0: {}", expected.join("\n")));
}

#[track_caller]
fn holds(body: &str, property: &str) {
    assert_eq!(verdict(body, &[&format!("--always {property}")]), "0: M: holds");
}

#[track_caller]
fn fails(body: &str, property: &str, when: &str) {
    let answer = verdict(body, &[&format!("--always {property}")]);
    assert!(answer.starts_with("1: ") && answer.contains(&format!("fails {when}\n")), "{answer}");
}

#[test]
fn a_bound_that_is_touched_is_not_crossed() {
    let body = format!(
        "{RAMP} Integer touched, crossed; equation der(x) = if x >= 2 then 0 else 1;
        when x >= 2 then touched = 1; end when; when x > 2 then crossed = 1; end when;"
    );
    ranges(&body, &["0 <= x <= 2", "0 <= touched <= 1", "0 <= crossed <= 0"]);
    holds(&body, "x <= 2");
    fails(&body, "x < 2", "at time 2");
    fails(&body, "x <= 1", "just after time 1");
}

#[test]
fn a_strict_relation_turns_at_its_boundary_and_stays_true_there() {
    let body = format!("{RAMP} Boolean over = x > 2; equation der(x) = if over then 0 else 1;");
    ranges(&body, &["0 <= x <= 2"]);
    ["x <= 2", "over == (x > 2)", "over or time <= 2"].into_iter().for_each(|it| holds(&body, it));
}

#[test]
fn a_limit_that_is_only_approached_is_open() {
    let body = format!(
        "{RAMP} Real y = if x < 3 then x else 1; equation der(x) = if x < 4 then 1 else 0;"
    );
    ranges(&body, &["0 <= y < 3"]);
    holds(&body, "y < 3");
    ranges(&format!("{RAMP} equation der(x) = -1;"), &["-inf < x <= 0"]);
}

#[test]
fn a_when_fires_only_as_its_condition_becomes_true() {
    let counters = "Integer a, b, c, d; equation
        when time >= 0 then a = pre(a) + 1; end when;
        when time > 0 then b = pre(b) + 1; end when;
        when time > 1 or time > 2 then c = pre(c) + 1; end when;
        when {initial(), time > 1, time > 2} then d = pre(d) + 1; end when;";
    ranges(counters, &["0 <= a <= 0", "0 <= b <= 1", "0 <= c <= 1", "1 <= d <= 3"]);
}

#[test]
fn simultaneous_events_read_the_same_old_values() {
    let body = format!(
        "{RAMP} Integer a(start=1), b(start=2), first, chained; equation der(x) = 2;
        when x >= 2 then a = pre(b); end when; when time >= 1 then b = pre(a); end when;
        when time >= 1 then first = 1; elsewhen x >= 2 then first = 2; end when;
        when a == 2 then chained = b; end when;"
    );
    holds(&body, "a + b == 3 and (a == 2) == (chained == 1)");
    ranges(&body, &["0 <= first <= 1"]);
}

#[test]
fn each_iteration_of_an_event_is_a_state() {
    let body = "Boolean a = time >= 1, b = pre(a);";
    fails(body, "a == b", "at time 1");
    holds(body, "a == b or time <= 1");
}

#[test]
fn reinit_comes_at_the_end_of_an_iteration() {
    let body = "Real x(start=0), y(start=5), seen, twice = 2*x, before; equation der(x) = 1; der(y) = 0;
        when x >= 3 then reinit(x, pre(y) - 5); reinit(y, x + 2); seen = x; before = pre(twice); end when;";
    ranges(body, &["0 <= x <= 3", "5 <= y <= 5", "0 <= seen <= 3", "0 <= before <= 6"]);
}

#[test]
fn a_state_without_a_rate_may_be_a_rate_or_a_factor() {
    let body = "Real x(start=0), v(start=2), power = v*x; equation der(x) = v; der(v) = 0;
        when {x > 4, x < -1} then reinit(v, -pre(v)); end when;";
    ranges(body, &["-1 <= x <= 4", "-8 <= power <= 8"]);
}

#[test]
fn periodic_runs_with_times_in_them_end() {
    let sampled = format!(
        "{RAMP} Integer n; equation der(x) = if n == 0 then 2 else -1;
        when sample(0.5, 0.5) then n = mod(pre(n) + 1, 3); end when;"
    );
    ranges(&sampled, &["0 <= x <= 1", "0 <= n <= 2"]);
    let scheduled = format!(
        "{RAMP} Boolean up; discrete Real next(start=7); equation
        der(x) = if time < 7 then 0 elseif up then 1 else -1;
        when time >= pre(next) then next = pre(next) + 3; up = not pre(up); end when;"
    );
    ranges(&scheduled, &["0 <= x <= 3", "0 < next-time <= 7"]);
    let stamped = "Real last; equation when time - pre(last) > 0.1 then last = time; end when;";
    ranges(stamped, &["0 <= time-last <= 1/10"]);
}

#[test]
fn a_delay_starts_with_its_first_input_and_may_feed_itself() {
    let body = format!("{RAMP} Real u = if delay(u0, 2) > 0.5 and time > 0 then 0 else 1, u0 = if time < 1 then 0 else 1;
        equation der(x) = delay(u, 3);");
    ranges(&body, &["0 <= x <= 6"]);
    let ring = format!(
        "{RAMP} Real u(start=1); equation der(x) = u;
        when {{time > 1, delay(u, 1) < 0 and time > 1}} then u = -pre(u); end when;"
    );
    fails(&ring, "x < 2", "at time 4");
}

#[test]
fn equations_are_solved_in_any_form() {
    let body = "Real x, a, b; parameter Real k(fixed=false); initial equation x + k = 3; 2*k = x;
        equation a + b = 3; if x < 5 then a - b = 1; 0 = der(x) - a*k; else der(x) = 0; b = 3*k; end if;";
    ranges(body, &["2 <= x <= 5", "0 <= a <= 2"]);
}

#[test]
fn an_algorithm_runs_in_order() {
    let body = "Integer n, total, v[2](start={1, 2}); Boolean late; algorithm
        when time > 1 then n := 1; v := {v[2], v[1]}; end when;
        when time > 1 then n := 10*n + v[1]; end when;
        total := 0; for i in 1:3 loop total := total + i*n; end for;
        if time > 2 then late := true; assert(total == 72, \"\"); end if;";
    assert_eq!(
        verdict(body, &["--range n", "--range v[2]"]),
        "0: 0 <= n <= 12\n1 <= v[2] <= 2\nM: holds"
    );
}

#[test]
fn an_assertion_counts_where_it_is_reached() {
    let body = |limit| {
        format!(
            "{RAMP} equation der(x) = 1; when time > 2 then assert(x < {limit}, \"\"); end when;"
        )
    };
    assert_eq!(verdict(&body(3), &[]), "0: M: holds");
    assert_eq!(
        verdict(&body(1), &[]),
        "1: M.mo:2:70: error[violated]: `x < 1` fails at time 2\nM: violated"
    );
    holds(&body(1), "x >= 0");
}

#[test]
fn terminate_ends_the_run() {
    ranges(
        &format!("{RAMP} equation der(x) = 2; when time > 3 then terminate(\"\"); end when;"),
        &["0 <= x <= 6"],
    );
}

#[test]
fn arithmetic_is_not_rounded() {
    let body = "function third input Real u; output Real y; algorithm y := u/3; end third;
        constant Real c = 0.1 + 0.2; parameter Real p = third(1) + 2^(-2); Real x(start=c);
        equation der(x) = if time < 1 then p else 0;";
    ranges(body, &["3/10 <= x <= 53/60"]);
}

#[test]
fn piecewise_functions_enumerations_and_subscripts_are_exact() {
    let body = "type Phase = enumeration(up, down); Phase phase; Real x(start=-1.5); parameter Real rates[Phase] = {1, -2};
        Real a = abs(x), m = max({x, 1, -x}), f = floor(x), c = ceil(x), r = rem(x, 1), o = mod(x, 1);
        equation der(x) = rates[phase];
        when x >= 2.5 then phase = Phase.down; elsewhen x <= -1.5 then phase = Phase.up; end when;";
    ranges(body, &["0 <= a <= 5/2", "1 <= m <= 5/2", "-2 <= f <= 2", "-1 <= c <= 3"]);
    holds(body, "abs(r) <= 1 and o >= 0 and o <= 1 and (phase == Phase.up or der(x) < 0)");
}

#[test]
fn what_the_property_does_not_need_may_be_anything() {
    let body = format!(
        "{RAMP} Real y(start=1); input Real u; equation der(x) = if x < 1 then 1 else 0; der(y) = sin(x*y) + u;"
    );
    ranges(&body, &["0 <= x <= 1"]);
}

#[test]
fn free_parameters_give_a_condition() {
    let body = "parameter Real a(min=0) = 1, b(min=0, max=9) = 2, gap = b - a; Real x(start=0);
        equation if a > 5 then der(x) = 0; else der(x) = if time < gap then 2 else 0; end if;";
    let condition = |property: &str, free: &[&str]| {
        let answer = verdict(body, &[&[format!("--always {property}").as_str()], free].concat());
        answer.lines().last().unwrap().to_owned()
    };
    assert_eq!(condition("x < 3", &["--free a"]), "M: violated if a >= 0 and a <= 1/2");
    assert_eq!(condition("x <= 4", &["--free a"]), "0: M: holds");
    assert_eq!(condition("x < 0", &["--free a"]), "M: violated if a >= 0");
    assert_eq!(
        condition("x <= 1 and gap > -1", &["--free a"]),
        "M: violated if a >= 0 and a < 3/2 or a >= 3"
    );
    assert_eq!(
        condition("x <= 2", &["--free a", "--free b"]),
        "M: violated if a >= 0 and a <= 5 and a < b - 1 and b <= 9"
    );
}

#[test]
fn a_reinit_to_the_boundary_can_cross_again() {
    let body = "Real x(start=0); Boolean runs(start=true); equation der(x) = if runs then 1 else 0;
        when x > 2 then runs = false; elsewhen time > 5 then runs = true; reinit(x, 2); end when;";
    ranges(body, &["0 <= x <= 2"]);
}

#[test]
fn time_may_be_read_for_a_while() {
    let body = "Real ramp = if time < 2 then time else 2, held;
        equation when sample(0, 0.75) then held = ramp; end when;";
    ranges(body, &["0 <= held <= 2", "0 <= ramp-held < 3/4"]);
}

#[test]
fn a_function_with_fixed_loops_is_unrolled() {
    let body = "function total input Real u[:]; output Real y = 0;
        algorithm for i in 1:size(u, 1) loop y := y + i*u[i]; end for; end total;
        Real x = total({min(time, 1), 0.1, min(time, 2)});";
    ranges(body, &["1/5 <= x <= 36/5"]);
}
