model Drive "A small model that uses five packages of the Standard Library"
  import Modelica.Units.SI;
  extends Modelica.Icons.Example;
  parameter SI.AngularVelocity speed = 100 "The speed to hold";
  Modelica.Blocks.Sources.Step command(height=speed, startTime=0.1);
  Modelica.Blocks.Continuous.LimPID controller(k=2, Ti=0.5, Td=0, yMax=48);
  Modelica.Electrical.Analog.Sources.SignalVoltage supply;
  Modelica.Electrical.Analog.Basic.Resistor winding(R=0.4);
  Modelica.Electrical.Analog.Basic.RotationalEMF emf(k=0.3);
  Modelica.Electrical.Analog.Basic.Ground ground;
  Modelica.Mechanics.Rotational.Components.Inertia rotor(J=0.02, w(start=0, fixed=true));
  Modelica.Mechanics.Rotational.Sensors.SpeedSensor sensor;
equation
  connect(command.y, controller.u_s);
  connect(sensor.w, controller.u_m);
  connect(controller.y, supply.v);
  connect(supply.p, winding.p);
  connect(winding.n, emf.p);
  connect(emf.n, supply.n);
  connect(supply.n, ground.p);
  connect(emf.flange, rotor.flange_a);
  connect(rotor.flange_b, sensor.flange);
end Drive;
