//! Connection sets.

use expect_test::expect;

use super::check;

#[test]
fn inside_outside_and_unconnected_flows() {
    check(
        "connector C Real e; flow Real f; end C;
         model A C c, spare; end A;
         model B C c; A a; A absent if false; equation connect(c, a.c); connect(c, absent.c); end B;
         B b1, b2; Integer uses = cardinality(b1.c);
         equation connect(b1.c, b2.c);",
        expect![[r#"
            uses = 2
            b1.c.e = b2.c.e
            b1.c.e = b1.a.c.e
            b2.c.e = b2.a.c.e
            b1.c.f + b2.c.f = 0.0
            -b1.c.f + b1.a.c.f = 0.0
            -b2.c.f + b2.a.c.f = 0.0
            b1.a.spare.f = 0.0
            b2.a.spare.f = 0.0
            9 equations, 13 unknowns
        "#]],
    );
}

#[test]
fn break_takes_out_components_and_connections() {
    check(
        "connector C Real e; flow Real f; end C; model A C c; end A;
         model Base A a, b, c, d; equation connect(a.c, b.c); connect(b.c, c.c); connect(c.c, d.c); end Base;
         extends Base(break a, break connect(d.c, c.c));",
        expect![[r#"
            b.c.e = c.c.e
            b.c.f + c.c.f = 0.0
            d.c.f = 0.0
            3 equations, 6 unknowns
        "#]],
    );
}

#[test]
fn a_bus_has_what_is_connected_to_it() {
    check(
        "expandable connector Bus Real unused; end Bus; connector In = input Real; connector Out = output Real;
         model Source Out y = time; end Source; model Sink In u; end Sink;
         model Sender Bus bus; Source source; equation connect(source.y, bus.x[2]); end Sender;
         model Receiver Bus bus; Sink sink; equation connect(bus.part.x[2], sink.u); end Receiver;
         Sender sender; Receiver receiver; Bus main;
         equation connect(sender.bus, main.part); connect(main, receiver.bus);",
        expect![[r#"
            sender.bus.x[1] = 0.0
            sender.source.y = time
            receiver.bus.part.x[1] = 0.0
            main.part.x[1] = 0.0
            sender.bus.x[2] = main.part.x[2]
            main.part.x[2] = receiver.bus.part.x[2]
            sender.source.y = sender.bus.x[2]
            receiver.bus.part.x[2] = receiver.sink.u
            8 equations, 8 unknowns
        "#]],
    );
}

#[test]
fn a_loop_of_overdetermined_connectors_is_cut() {
    check(
        "record R
           Real c, s;
           function equalityConstraint input R a, b; output Real residue[1]; algorithm residue := {a.s - b.s}; annotation (Inline=true); end equalityConstraint;
         end R;
         connector C R r; flow Real t; end C;
         model Link C a, b; Boolean forward = Connections.rooted(a.r); equation Connections.branch(a.r, b.r); end Link;
         model Base C c; Boolean chosen = Connections.isRoot(c.r); equation Connections.potentialRoot(c.r); end Base;
         Base base; Link left, right;
         equation connect(base.c, left.a); connect(base.c, right.b); connect(left.b, right.a);",
        expect![[r#"
            base.chosen = true
            left.forward = true
            right.forward = false
            base.c.r.c = left.a.r.c
            base.c.r.s = left.a.r.s
            base.c.r.c = right.b.r.c
            base.c.r.s = right.b.r.s
            0.0 = left.b.r.s - right.a.r.s
            base.c.t + left.a.t + right.b.t = 0.0
            left.b.t + right.a.t = 0.0
            10 equations, 18 unknowns
        "#]],
    );
}

#[test]
fn a_port_that_cannot_supply_is_left_out_of_a_mix() {
    check(
        "connector C Real p; flow Real m; stream Real h; end C; model A C c; end A;
         A a, b, c, sink(c(m(min=0))), alone; Real h = inStream(a.c.h), own = inStream(alone.c.h);
         equation connect(a.c, b.c); connect(a.c, c.c); connect(a.c, sink.c);",
        expect![[r#"
            h = (max(-b.c.m, 1e-15)*b.c.h + max(-c.c.m, 1e-15)*c.c.h)/(max(-b.c.m, 1e-15) + max(-c.c.m, 1e-15))
            own = alone.c.h
            a.c.p = b.c.p
            a.c.p = c.c.p
            a.c.p = sink.c.p
            a.c.m + b.c.m + c.c.m + sink.c.m = 0.0
            alone.c.m = 0.0
            7 equations, 17 unknowns
        "#]],
    );
}

#[test]
fn a_flow_names_every_connection_of_its_set() {
    let path = crate::sandbox::fixture("flat/Domains.mo");
    let result = moxml::flatten::flatten(moxml::Input::path(&path), &["Domains.Electric.Circuit"])
        .unwrap()
        .remove(0);
    let origin = result.model.unwrap().equations().last().unwrap().origin;
    let lines = Vec::from_iter(
        std::fs::read_to_string(path).unwrap().lines().map(|it| it.trim().to_owned()),
    );
    let texts =
        Vec::from_iter(origin.connects.iter().map(|it| &*lines[it.start.line as usize - 1]));
    assert_eq!(texts, ["connect(load.n, source.n);", "connect(source.n, ground.p);"]);
}
