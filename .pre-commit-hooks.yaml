- id: moxml-check
  name: moxml check
  description: Check the names and the language rules of the Modelica libraries in the repository
  language: rust
  entry: moxml check
  # An edit can break a file that is not in the commit, so the whole path is checked.
  args: [.]
  pass_filenames: false
  files: (\.mo|(^|/)package\.order)$

- id: moxml-fmt
  name: moxml fmt
  description: Lay out the Modelica files of the commit in one style
  language: rust
  entry: moxml fmt --write
  files: \.mo$
  # One run writes all files or none, and already uses every core.
  require_serial: true
