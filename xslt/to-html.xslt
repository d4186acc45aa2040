<?xml version="1.0" encoding="UTF-8"?>
<!-- Documents every class of a program or bundle on one self-contained page. See docs/xslt.md. -->
<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform">
  <xsl:import href="to-modelica.xslt"/>
  <xsl:include href="lib/names.xslt"/>
  <xsl:include href="lib/html-types.xslt"/>
  <xsl:include href="lib/html-style.xslt"/>

  <xsl:output method="html" encoding="UTF-8" indent="no" doctype-system="about:legacy-compat"/>

  <xsl:template match="/">
    <xsl:call-template name="require-version-1"/>
    <xsl:variable name="top" select="program/definition | modelica/program/definition"/>
    <xsl:variable name="title">
      <xsl:for-each select="$top">
        <xsl:sort select="string-length(../@within)" data-type="number"/>
        <xsl:if test="position() = 1"><xsl:call-template name="full-name"/></xsl:if>
      </xsl:for-each>
    </xsl:variable>
    <html lang="en">
      <head>
        <meta name="viewport" content="width=device-width, initial-scale=1"/>
        <!-- Documentation is the library's own HTML: it may neither run scripts nor fetch. -->
        <meta http-equiv="Content-Security-Policy"
            content="default-src 'none'; style-src 'unsafe-inline'; img-src data:"/>
        <title><xsl:value-of select="$title"/></title>
        <xsl:call-template name="style"/>
      </head>
      <body>
        <xsl:if test="$top[2] or $top/definition">
          <nav>
            <ul>
              <xsl:apply-templates select="$top" mode="contents">
                <xsl:sort select="concat(../@within, substring('.', 1, ../@within != ''), @ident)"/>
              </xsl:apply-templates>
            </ul>
          </nav>
        </xsl:if>
        <main>
          <!-- By full name, so that a package comes before the files in its folder. -->
          <xsl:apply-templates select="$top" mode="page">
            <xsl:sort select="concat(../@within, substring('.', 1, ../@within != ''), @ident)"/>
          </xsl:apply-templates>
        </main>
      </body>
    </html>
  </xsl:template>

  <xsl:template match="definition" mode="contents">
    <xsl:variable name="name"><xsl:call-template name="full-name"/></xsl:variable>
    <li>
      <a href="#{$name}">
        <span><xsl:value-of select="substring($name, 1, string-length($name) - string-length(@ident))"/></span>
        <xsl:value-of select="@ident"/>
      </a>
    </li>
    <xsl:apply-templates select="definition" mode="contents"/>
  </xsl:template>

  <xsl:template match="definition" mode="page">
    <xsl:variable name="name"><xsl:call-template name="full-name"/></xsl:variable>
    <xsl:text>&#10;</xsl:text>
    <article id="{$name}">
      <p class="kind">
        <xsl:if test="@visibility = 'protected'">protected </xsl:if>
        <xsl:call-template name="class-kind"/>
      </p>
      <h1><xsl:value-of select="$name"/></h1>
      <p class="description"><xsl:call-template name="description"/></p>
      <xsl:apply-templates mode="information"
          select="(annotation | derived/comment/annotation | enumeration/comment/annotation
              | pder/comment/annotation)/element_modification[component_reference/@ident = 'Documentation']
              /modification_arguments/element_modification[component_reference/@ident = 'info']"/>
      <xsl:call-template name="base-classes"/>
      <xsl:apply-templates select="enumeration[enumeration_literal]" mode="page"/>
      <xsl:call-template name="components"/>
      <xsl:call-template name="listing">
        <xsl:with-param name="title" select="'Equations'"/>
        <xsl:with-param name="members" select="*[self::equation or @kind = 'equation']"/>
      </xsl:call-template>
      <xsl:call-template name="listing">
        <xsl:with-param name="title" select="'Algorithms'"/>
        <xsl:with-param name="members" select="*[self::algorithm or @kind = 'algorithm']"/>
      </xsl:call-template>
      <xsl:call-template name="listing">
        <xsl:with-param name="title" select="'External function'"/>
        <xsl:with-param name="members" select="external"/>
      </xsl:call-template>
    </article>
    <xsl:apply-templates select="definition" mode="page"/>
  </xsl:template>

  <!-- Text -->

  <xsl:template name="description">
    <xsl:variable name="owner" select=". | derived | enumeration | pder"/>
    <xsl:call-template name="text-of">
      <xsl:with-param name="strings" select="@string_comment
          | (string_comment | $owner/comment/string_comment)//string_literal/@value"/>
    </xsl:call-template>
  </xsl:template>

  <xsl:template name="text-of">
    <xsl:param name="strings"/>
    <xsl:call-template name="decode">
      <xsl:with-param name="text">
        <xsl:for-each select="$strings">
          <xsl:call-template name="unescape">
            <xsl:with-param name="text" select="string()"/>
          </xsl:call-template>
        </xsl:for-each>
      </xsl:with-param>
    </xsl:call-template>
  </xsl:template>

  <!-- Modelica takes `info` as HTML only if it opens with that tag. -->
  <xsl:template match="element_modification" mode="information">
    <xsl:variable name="text">
      <xsl:call-template name="text-of">
        <xsl:with-param name="strings" select="modification_equals//string_literal/@value"/>
      </xsl:call-template>
    </xsl:variable>
    <xsl:variable name="start" select="substring(normalize-space($text), 1, 6)"/>
    <xsl:choose>
      <xsl:when test="translate($start, 'HTML', 'html') = '&lt;html>'">
        <xsl:variable name="rest" select="substring-after($text, '>')"/>
        <xsl:variable name="end" select="concat('&lt;/', substring($start, 2))"/>
        <xsl:variable name="linked">
          <xsl:call-template name="replace">
            <xsl:with-param name="text" select="substring-before(concat($rest, $end), $end)"/>
            <xsl:with-param name="from" select="'href=&quot;modelica://'"/>
            <xsl:with-param name="to" select="'href=&quot;#'"/>
          </xsl:call-template>
        </xsl:variable>
        <div class="info"><xsl:value-of select="$linked" disable-output-escaping="yes"/></div>
      </xsl:when>
      <xsl:when test="$start"><pre class="info"><xsl:value-of select="$text"/></pre></xsl:when>
    </xsl:choose>
  </xsl:template>

  <!-- Modelica, by the templates of to-modelica.xslt -->

  <xsl:template name="code">
    <xsl:param name="text"/>
    <code>
      <xsl:call-template name="decode">
        <xsl:with-param name="text" select="$text"/>
      </xsl:call-template>
    </code>
  </xsl:template>

  <xsl:template name="listing">
    <xsl:param name="title"/>
    <xsl:param name="members"/>
    <xsl:if test="$members[not(self::section)]">
      <h2><xsl:value-of select="$title"/></h2>
      <pre>
        <xsl:call-template name="code">
          <xsl:with-param name="text">
            <xsl:apply-templates select="$members" mode="member"/>
          </xsl:with-param>
        </xsl:call-template>
      </pre>
    </xsl:if>
  </xsl:template>

  <!-- Each class is shown by itself, however deeply it is nested. -->
  <xsl:template name="class-margin"><xsl:text>  </xsl:text></xsl:template>

  <!-- The route of each connection would bury the equations. -->
  <xsl:template match="annotation" mode="trailing"/>

  <!-- Tables -->

  <xsl:template name="base-classes">
    <xsl:variable name="bases" select="extended_class | extends | derived | pder"/>
    <xsl:if test="$bases">
      <h2>Base classes</h2>
      <ul class="bases">
        <xsl:for-each select="$bases">
          <li><xsl:apply-templates select="." mode="base"/></li>
        </xsl:for-each>
      </ul>
    </xsl:if>
  </xsl:template>

  <xsl:template match="*" mode="base">
    <xsl:call-template name="type"/>
    <xsl:call-template name="code">
      <xsl:with-param name="text">
        <xsl:apply-templates select="array_subscripts"/>
        <xsl:apply-templates select="." mode="optional-arguments"/>
      </xsl:with-param>
    </xsl:call-template>
  </xsl:template>

  <xsl:template match="extended_class" mode="base">
    <xsl:text>The inherited </xsl:text>
    <xsl:call-template name="code">
      <xsl:with-param name="text">
        <xsl:value-of select="../@ident"/>
        <xsl:apply-templates select="." mode="optional-arguments"/>
      </xsl:with-param>
    </xsl:call-template>
  </xsl:template>

  <xsl:template match="pder" mode="base">
    <xsl:call-template name="code">
      <xsl:with-param name="text"><xsl:apply-templates select="."/></xsl:with-param>
    </xsl:call-template>
  </xsl:template>

  <xsl:template match="enumeration" mode="page">
    <h2>Literals</h2>
    <table class="members">
      <tr><th>Name</th><th>Description</th></tr>
      <xsl:for-each select="enumeration_literal">
        <tr>
          <td><code><xsl:value-of select="@ident"/></code></td>
          <td><xsl:call-template name="description"/></td>
        </tr>
      </xsl:for-each>
    </table>
  </xsl:template>

  <xsl:template name="components">
    <xsl:variable name="is-function" select="@restriction = 'function'"/>
    <xsl:variable name="fixed-kinds" select="' parameter constant '"/>
    <xsl:variable name="fixed" select="component[not($is-function and @direction)]
        [contains($fixed-kinds, concat(' ', @variability, ' '))]"/>
    <xsl:variable name="varying" select="component[($is-function and @direction)
        or not(contains($fixed-kinds, concat(' ', @variability, ' ')))]"/>
    <!-- XSLT 1.0 cannot call a template from a predicate, so the connectors are listed first. -->
    <xsl:variable name="ids">
      <xsl:for-each select="$varying[not($is-function)]">
        <xsl:variable name="evidence"><xsl:call-template name="connector-evidence"/></xsl:variable>
        <xsl:if test="string($evidence)">
          <xsl:value-of select="concat(generate-id(), ' ')"/>
        </xsl:if>
      </xsl:for-each>
    </xsl:variable>
    <xsl:variable name="connectors" select="concat(' ', $ids)"/>
    <xsl:variable name="others"
        select="$varying[not(contains($connectors, concat(' ', generate-id(), ' ')))]"/>

    <xsl:call-template name="table">
      <xsl:with-param name="title" select="'Parameters'"/>
      <xsl:with-param name="rows" select="$fixed[@variability = 'parameter']"/>
    </xsl:call-template>
    <xsl:call-template name="table">
      <xsl:with-param name="title" select="'Constants'"/>
      <xsl:with-param name="rows" select="$fixed[@variability = 'constant']"/>
      <xsl:with-param name="third" select="'Value'"/>
    </xsl:call-template>
    <xsl:call-template name="table">
      <xsl:with-param name="title" select="'Connectors'"/>
      <xsl:with-param name="rows"
          select="$varying[contains($connectors, concat(' ', generate-id(), ' '))]"/>
      <xsl:with-param name="third" select="'Known by'"/>
    </xsl:call-template>
    <xsl:call-template name="table">
      <xsl:with-param name="title" select="'Inputs'"/>
      <xsl:with-param name="rows" select="$others[@direction = 'input']"/>
    </xsl:call-template>
    <xsl:call-template name="table">
      <xsl:with-param name="title" select="'Outputs'"/>
      <xsl:with-param name="rows" select="$others[@direction = 'output']"/>
      <xsl:with-param name="third" select="'Value'"/>
    </xsl:call-template>
    <xsl:call-template name="table">
      <xsl:with-param name="title" select="'Components'"/>
      <xsl:with-param name="rows" select="$others[not(@direction)]"/>
      <xsl:with-param name="third" select="'Value'"/>
    </xsl:call-template>
  </xsl:template>

  <xsl:template name="table">
    <xsl:param name="title"/>
    <xsl:param name="rows"/>
    <xsl:param name="third" select="'Default'"/>
    <xsl:if test="$rows">
      <h2><xsl:value-of select="$title"/></h2>
      <table class="members">
        <tr><th>Type</th><th>Name</th><th><xsl:value-of select="$third"/></th><th>Description</th></tr>
        <xsl:for-each select="$rows">
          <xsl:text>&#10;</xsl:text>
          <tr>
            <td><xsl:call-template name="type"/></td>
            <td><xsl:call-template name="name-cell"/></td>
            <td>
              <xsl:choose>
                <xsl:when test="$title = 'Connectors'">
                  <xsl:call-template name="connector-evidence"/>
                </xsl:when>
                <xsl:otherwise><xsl:call-template name="value-cell"/></xsl:otherwise>
              </xsl:choose>
            </td>
            <td><xsl:call-template name="description"/></td>
          </tr>
        </xsl:for-each>
      </table>
    </xsl:if>
  </xsl:template>

  <!-- The type of a component or base class, as a link if it is on this page. -->
  <xsl:template name="type">
    <xsl:variable name="target"><xsl:call-template name="find-type"/></xsl:variable>
    <code>
      <xsl:choose>
        <xsl:when test="self::component">
          <xsl:if test="@visibility = 'protected'">protected </xsl:if>
          <xsl:call-template name="element-prefixes"/>
          <xsl:apply-templates select="@flow | @stream" mode="flag"/>
          <xsl:apply-templates select="@variability[. = 'discrete']" mode="word"/>
        </xsl:when>
        <xsl:otherwise><xsl:call-template name="type-prefixes"/></xsl:otherwise>
      </xsl:choose>
      <xsl:choose>
        <xsl:when test="string($target)">
          <a href="#{substring-after($target, ' ')}"><xsl:value-of select="@type"/></a>
        </xsl:when>
        <xsl:otherwise><xsl:value-of select="@type"/></xsl:otherwise>
      </xsl:choose>
      <xsl:apply-templates select="type_array_subscripts"/>
    </code>
  </xsl:template>

  <xsl:template name="name-cell">
    <xsl:call-template name="code">
      <xsl:with-param name="text">
        <xsl:value-of select="@ident"/>
        <xsl:apply-templates select="array_subscripts"/>
      </xsl:with-param>
    </xsl:call-template>
    <xsl:if test="modification_arguments or conditional">
      <small>
        <xsl:call-template name="code">
          <xsl:with-param name="text">
            <xsl:for-each select="modification_arguments">
              <xsl:call-template name="arguments"/>
            </xsl:for-each>
            <xsl:apply-templates select="conditional"/>
          </xsl:with-param>
        </xsl:call-template>
      </small>
    </xsl:if>
  </xsl:template>

  <xsl:template name="value-cell">
    <xsl:for-each select="(. | modification_arguments)/*[self::modification_equals
        or self::modification_assign]">
      <xsl:call-template name="code">
        <xsl:with-param name="text"><xsl:apply-templates select="*"/></xsl:with-param>
      </xsl:call-template>
    </xsl:for-each>
  </xsl:template>
</xsl:stylesheet>
