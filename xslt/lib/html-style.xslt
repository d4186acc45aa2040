<?xml version="1.0" encoding="UTF-8"?>
<!-- The look of the page. A stylesheet that imports to-html.xslt may define its own `style`. -->
<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform">
  <xsl:template name="style">
    <style>
:root { --ink: #1d2630; --faint: #5d6b7a; --rule: #dbe1e8; --tint: #f4f6f9; --accent: #0b5cad; }
* { box-sizing: border-box; }
body { display: flex; justify-content: center; margin: 0; background: #fff; color: var(--ink);
  font: 16px/1.55 system-ui, sans-serif; }
a { color: var(--accent); text-decoration: none; }
a:hover { text-decoration: underline; }
code, pre { font: 0.875rem/1.5 ui-monospace, Menlo, Consolas, monospace; }
pre { padding: 0.75rem 1rem; border-radius: 6px; background: var(--tint); white-space: pre-wrap; }
nav { position: sticky; top: 0; flex: 0 0 20rem; height: 100vh; overflow: auto; padding: 2rem 1.25rem;
  border-right: 1px solid var(--rule); font-size: 0.875rem; }
nav ul { margin: 0; padding: 0; list-style: none; }
nav li { padding: 0.15rem 0; white-space: nowrap; }
nav span { color: var(--faint); }
main { flex: 1; min-width: 0; max-width: 64rem; padding: 0 2rem; }
article { padding: 2rem 0; border-bottom: 1px solid var(--rule); overflow-x: auto; }
h1 { margin: 0; font-size: 1.6rem; overflow-wrap: anywhere; }
h2 { margin: 1.75rem 0 0.5rem; font-size: 1.05rem; }
.kind { margin: 0; color: var(--accent); font-size: 0.8rem; font-weight: 600; letter-spacing: 0.06em;
  text-transform: uppercase; }
.description { margin: 0.25rem 0 0; color: var(--faint); font-size: 1.1rem; }
.bases { margin: 0; padding-left: 1.25rem; }
.members { width: 100%; border-collapse: collapse; font-size: 0.925rem; }
.members th { background: var(--tint); color: var(--faint); font-size: 0.8rem; text-align: left; }
.members th, .members td { padding: 0.4rem 0.75rem; border-bottom: 1px solid var(--rule);
  vertical-align: baseline; }
.members small { display: block; color: var(--faint); }
.members small code { font-size: 0.75rem; }
@media (max-width: 55rem), print {
  body { display: block; }
  nav { position: static; height: auto; max-height: 40vh; border-right: 0; }
}
</style>
  </xsl:template>
</xsl:stylesheet>
