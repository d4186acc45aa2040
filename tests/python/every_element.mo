within Samples;
// Every element of the format that one file can hold. It parses, but means nothing.
encapsulated package Every "Each " + "element"
  import Samples.Units;
  import Samples.Units.*;
  import U = Samples.Units "an alias";
  import Samples.Units.{Length, Area};

  type Size = enumeration(small "S", large) "sizes";
  type Open = enumeration(:);
  type Vector = input Real[3](each unit="m") "three" annotation (Evaluate=true);
  type Plain = Real();
  function slope = der(area, width, height);
  expandable connector Bus end Bus;

  connector Port
    flow Real q;
    stream Real h;
  end Port;

  operator record Pair
    operator '+'
      pure function add end add;
    end '+';
    encapsulated operator function '0' end '0';
  end Pair;

  redeclare final inner outer replaceable partial model extends Base() "again"
  end Base constrainedby Root() "any root";

  model Declarations
    extends Base(break probe, break connect(a, b), gain=break) annotation (IconMap(visible=false));
    extends .Samples.Other();
    parameter Real[2] a[:] = {1.5, 2e3}, b(start=1 "first") = 2 if on "second";
    replaceable Part left, right constrainedby Whole(n=1);
    replaceable Part old extends Whole;
    discrete output Integer 'n "quoted"' := 1;
    Part p(redeclare each final Real x = 1, replaceable model M = N constrainedby O, final y());
  public
    constant String s = "a \"quote\", a backslash \\ and ␛241B";
  protected
    outer Real hidden;
    annotation (Icon());
    Real late;
  protected
  end Declarations;

  model Equations
  initial equation
    x = 0;
  equation
    connect(a.p[1], .b) "joined" annotation (Line(points={{0,0},{1,1}}));
    assert(x > 0, "positive", level=AssertionLevel.warning);
    if x < 1 then
      y = 1;
    elseif x <= 2 or x >= 3 and not x == 4 then
      annotation (note=1);
    else
      (if x <> 5 then y else z) = 3;
    end if;
    for i in 1:2:n, j loop
      v[i, end, :] = if a then 1 elseif b then 2 else 3;
    end for;
    when initial() then
      reinit(x, 0);
    elsewhen false then
    end when;
  equation
    y = -a*b + (-a)*b - (c - d)/(e*f)^(g^h) + ((1)) + (+2);
    y = .-a .+ 2 .* b .- c ./ d .^ 2. + (.+e);
    y = not (a or b) and (not c) == (d < e);
    y = (1:2):(if a then 3 else 4);
    m = [1, 2; 3, 4] + {i for i in 1:3} + sum(i*j for i in a, j in b) + f();
    z = (a + b)[1] + (f(x)).re + ((c))[2] + (a, b)[1] + g(function h(k=1), by=function h());
    q = {Code((start=1) = 2), Code(parameter Real k = 2), Code(initial equation x = 0;)};
  end Equations;

  impure function statements
  initial algorithm
    x := 0;
  algorithm
    (a, , b) := f(x);
    () := f(x);
    print("a");
    if a then
      return;
    elseif b then
      x := 1;
    else
      x := 2;
    end if;
    for i in 1:3 loop
      while true loop
        break;
      end while;
    end for;
    when a then
      x := 1;
    elsewhen b then
      x := 2;
    end when;
  algorithm
  end statements;

  function native
    external "C" y = compute(x, size(x, 1)) annotation (Library="m");
    annotation (Inline=false, smoothOrder=2);
  end native;

  function implied
    external;
  end implied;
end Every;
