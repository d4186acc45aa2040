//! Where comments go.

use expect_test::expect;

use crate::check;

#[test]
fn a_trailing_comment_is_no_reason_to_break_its_line() {
    check(
        "
        model M    // header
        Real x = a + b;   // a remark that reaches far beyond the width of the line
        Real y; /* y */ Real z; end M; // last
        ",
        expect![[r#"
            model M // header
              Real x = a + b; // a remark that reaches far beyond the width of the line
              Real y; /* y */
              Real z;
            end M; // last
        "#]],
    );
}

#[test]
fn comments_on_their_own_line_are_indented() {
    check(
        "
        // first
        model M
              // above x
        Real x;

        /* about y */

        /*parameter*/ Real y;
        // before the end
        end M;
        ",
        expect![[r#"
            // first
            model M
              // above x
              Real x;

              /* about y */

              /*parameter*/ Real y;
              // before the end
            end M;
        "#]],
    );
}

#[test]
fn a_comment_in_line_with_a_divider_stays_with_it() {
    check(
        "
        model M
            // no more variables
        // Balances
        equation
          if a then
            // nothing
          // the usual case
          else
          end if;
        end M;
        ",
        expect![[r#"
            model M
              // no more variables
            // Balances
            equation
              if a then
                // nothing
              // the usual case
              else
              end if;
            end M;
        "#]],
    );
}

#[test]
fn a_line_comment_breaks_its_list() {
    check(
        "
        model M N n(a=1, // first
        b=2, c=3 // last
        ); Real t[:,:] = [ // time, value
        0,1; 2,3]; end M;
        ",
        expect![[r#"
            model M
              N n(
                a=1, // first
                b=2,
                c=3 // last
                );
              Real t[:, :] = [ // time, value
                0, 1;
                2, 3];
            end M;
        "#]],
    );
}

#[test]
fn code_never_lands_behind_a_line_comment() {
    check(
        "
        model M equation y = a // gain
        * u + // offset
        b; end M;
        ",
        expect![[r#"
            model M
            equation
              y = a // gain
                  *u
                + // offset
                b;
            end M;
        "#]],
    );
}

#[test]
fn comments_inside_a_line_stay_there() {
    check(
        "model M Real x = f( /* a */ 1/* b */,/* c */2 /* d */ ); end M;",
        expect![[r#"
            model M
              Real x = f(/* a */ 1 /* b */, /* c */ 2 /* d */);
            end M;
        "#]],
    );
}

#[test]
fn multi_line_comments_keep_their_insides() {
    check(
        "model M
     /* a
        b */
Real x; end M;",
        expect![[r#"
            model M
              /* a
                    b */
              Real x;
            end M;
        "#]],
    );
}

#[test]
fn a_comma_behind_a_comment_leads_the_next_item() {
    check(
        "model M N n(a=1 // first\n, b=2); end M;",
        expect![[r#"
            model M
              N n(
                a=1 // first
                , b=2);
            end M;
        "#]],
    );
}
