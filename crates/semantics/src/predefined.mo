// What the language predefines. Only names matter here: the arguments of the operators are generic,
// so all are written as `Real`. Quoted names are those that no model can spell.

type Real
  parameter String quantity, unit, displayUnit;
  parameter Real min, max, start, nominal;
  parameter Boolean fixed, unbounded;
  parameter StateSelect stateSelect;
end Real;

type Integer
  parameter String quantity;
  parameter Integer min, max, start;
  parameter Boolean fixed;
end Integer;

type Boolean
  parameter String quantity;
  parameter Boolean start, fixed;
end Boolean;

type String
  parameter String quantity, start;
  parameter Boolean fixed;
end String;

type Clock
end Clock;

// The base of every enumeration.
type 'enumeration'
  parameter String quantity;
  parameter 'enumeration' min, max, start;
  parameter Boolean fixed;
end 'enumeration';

type StateSelect = enumeration(never, avoid, default, prefer, always);
type AssertionLevel = enumeration(warning, error);

partial class ExternalObject
end ExternalObject;

input Real time;

package Connections
  function branch input Real A, B; end branch;
  function root input Real A; end root;
  function potentialRoot input Real A, priority; end potentialRoot;
  function isRoot input Real A; end isRoot;
  function rooted input Real A; end rooted;
end Connections;

// Types that are called, and the keyword that is.
function 'Integer' input Real e; end 'Integer';
function 'String' input Real x, minimumLength, leftJustified, significantDigits, format; end 'String';
function 'Clock' input Real intervalCounter, resolution, interval, condition, startInterval, c, solverMethod; end 'Clock';
function 'initial' end 'initial';

// Numbers.
function abs input Real v; end abs;
function sign input Real v; end sign;
function sqrt input Real v; end sqrt;
function nthRoot input Real v, n; end nthRoot;
function div input Real x, y; end div;
function mod input Real x, y; end mod;
function rem input Real x, y; end rem;
function ceil input Real x; end ceil;
function floor input Real x; end floor;
function integer input Real x; end integer;
function sin input Real x; end sin;
function cos input Real x; end cos;
function tan input Real x; end tan;
function asin input Real x; end asin;
function acos input Real x; end acos;
function atan input Real x; end atan;
function sinh input Real x; end sinh;
function cosh input Real x; end cosh;
function tanh input Real x; end tanh;
function exp input Real x; end exp;
function log input Real x; end log;
function log10 input Real x; end log10;
function atan2 input Real y, x; end atan2;

// Arrays.
function promote input Real A, n; end promote;
function ndims input Real A; end ndims;
function size input Real A, i; end size;
function scalar input Real A; end scalar;
function vector input Real A; end vector;
function matrix input Real A; end matrix;
function identity input Real n; end identity;
function diagonal input Real v; end diagonal;
function zeros end zeros;
function ones end ones;
function fill input Real s; end fill;
function linspace input Real x1, x2, n; end linspace;
function min input Real x, y; end min;
function max input Real x, y; end max;
function sum input Real A; end sum;
function product input Real A; end product;
function transpose input Real A; end transpose;
function outerProduct input Real x, y; end outerProduct;
function symmetric input Real A; end symmetric;
function cross input Real x, y; end cross;
function skew input Real x; end skew;
function cat input Real k; end cat;
function array end array;

// Derivatives, events and connections.
function der input Real expr; end der;
function delay input Real expr, delayTime, delayMax; end delay;
function cardinality input Real c; end cardinality;
function homotopy input Real actual, simplified; end homotopy;
function semiLinear input Real x, positiveSlope, negativeSlope; end semiLinear;
function inStream input Real v; end inStream;
function actualStream input Real v; end actualStream;
function spatialDistribution input Real in0, in1, x, positiveVelocity, initialPoints, initialValues; end spatialDistribution;
function getInstanceName end getInstanceName;
function terminal end terminal;
function noEvent input Real expr; end noEvent;
function smooth input Real p, expr; end smooth;
function sample input Real start, interval, u, c; end sample;
function pre input Real y; end pre;
function edge input Real b; end edge;
function change input Real v; end change;
function reinit input Real x, expr; end reinit;
function assert input Real condition, message, level; end assert;
function terminate input Real message; end terminate;
function pure input Real expr; end pure;
function rooted input Real A; end rooted;

// Clocks and state machines.
function previous input Real u; end previous;
function hold input Real u; end hold;
function subSample input Real u, factor; end subSample;
function superSample input Real u, factor; end superSample;
function shiftSample input Real u, shiftCounter, resolution; end shiftSample;
function backSample input Real u, backCounter, resolution; end backSample;
function noClock input Real u; end noClock;
function firstTick input Real u; end firstTick;
function interval input Real u; end interval;
function transition input Real from, to, condition, immediate, reset, synchronize, priority; end transition;
function initialState input Real state; end initialState;
function activeState input Real state; end activeState;
function ticksInState end ticksInState;
function timeInState end timeInState;

// In scope inside annotations only, where they come first.
package 'annotation'
  type LinePattern = enumeration(None, Solid, Dash, Dot, DashDot, DashDotDot);
  type FillPattern = enumeration(None, Solid, Horizontal, Vertical, Cross, Forward, Backward,
    CrossDiag, HorizontalCylinder, VerticalCylinder, Sphere);
  type BorderPattern = enumeration(None, Raised, Sunken, Engraved);
  type Smooth = enumeration(None, Bezier);
  type EllipseClosure = enumeration(None, Chord, Radial, Automatic);
  type Arrow = enumeration(None, Open, Filled, Half);
  type TextStyle = enumeration(Bold, Italic, UnderLine);
  type TextAlignment = enumeration(Left, Center, Right, Automatic);
  type Access = enumeration(hide, icon, documentation, diagram, nonPackageText,
    nonPackageDuplicate, packageText, packageDuplicate);
  constant Integer Black[3];

  // Their fields are not checked, since every tool adds its own.
  record Line end Line;
  record Polygon end Polygon;
  record Rectangle end Rectangle;
  record Ellipse end Ellipse;
  record Text end Text;
  record Bitmap end Bitmap;
  record Figure end Figure;
  record Plot end Plot;
  record Curve end Curve;
  record Axis end Axis;
  record Linear end Linear;
  record Log end Log;
  record OnMouseDownSetBoolean end OnMouseDownSetBoolean;
  record OnMouseUpSetBoolean end OnMouseUpSetBoolean;
  record OnMouseMoveXSetReal end OnMouseMoveXSetReal;
  record OnMouseMoveYSetReal end OnMouseMoveYSetReal;
  record OnMouseDownEditInteger end OnMouseDownEditInteger;
  record OnMouseDownEditReal end OnMouseDownEditReal;
  record OnMouseDownEditString end OnMouseDownEditString;
  function DynamicSelect end DynamicSelect;
end 'annotation';
