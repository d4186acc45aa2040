<?xml version="1.0" encoding="UTF-8"?>
<!-- What the document alone tells about a type: where it is defined, and if it is a connector. -->
<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform">

  <xsl:key name="class" match="program/definition | definition/definition" use="@ident"/>

  <!-- Only a whole argument counts: in `connect(tank.inlet, …)`, `tank` may well be a model. -->
  <xsl:key name="connected" match="equation/equ_connect/component_reference"
      use="concat(generate-id(ancestor::definition[1]), ' ', @ident, ' ', not(component_reference))"/>

  <!-- Gives "restriction Full.Name" for the class that `type` names, or nothing. The candidates
       are the classes whose full name is `type` inside an enclosing or imported package. -->
  <xsl:template name="find-type">
    <xsl:variable name="candidates"><xsl:call-template name="type-candidates"/></xsl:variable>
    <xsl:value-of select="substring-before($candidates, '&#10;')"/>
  </xsl:template>

  <xsl:template name="type-candidates">
    <xsl:variable name="is-global" select="starts-with(@type, '.')"/>
    <xsl:variable name="type" select="substring(@type, 1 + number($is-global))"/>
    <xsl:variable name="first" select="substring-before(concat($type, '.'), '.')"/>
    <xsl:variable name="last">
      <xsl:call-template name="last-part">
        <xsl:with-param name="name" select="$type"/>
      </xsl:call-template>
    </xsl:variable>
    <xsl:variable name="namesakes" select="key('class', string($last))"/>
    <xsl:if test="$namesakes">
      <xsl:variable name="scope"><xsl:call-template name="full-name"/>.</xsl:variable>
      <xsl:variable name="imports" select="ancestor::definition/import/*"/>
      <xsl:for-each select="$namesakes">
        <!-- The innermost hides the others, and has the longest name. -->
        <xsl:sort data-type="number" order="descending" select="count(ancestor::definition)
            + string-length(ancestor::program/@within)
            - string-length(translate(ancestor::program/@within, '.', ''))
            + number(ancestor::program/@within != '')"/>
        <xsl:variable name="name"><xsl:call-template name="full-name"/></xsl:variable>
        <xsl:variable name="home"
            select="substring($name, 1, string-length($name) - string-length($type))"/>
        <xsl:if test="concat($home, $type) = $name and ($home = '' or (not($is-global)
            and substring($home, string-length($home)) = '.'
            and (starts-with($scope, $home)
              or $imports[self::qualified_import and @name = concat($home, $first)]
              or $imports[concat(@name, '.') = $home]
                  [self::unqualified_import or imported_name/@ident = $first])))">
          <xsl:value-of select="concat(@restriction, ' ', $name, '&#10;')"/>
        </xsl:if>
      </xsl:for-each>
    </xsl:if>
  </xsl:template>

  <xsl:template name="last-part">
    <xsl:param name="name"/>
    <xsl:choose>
      <xsl:when test="contains($name, '.')">
        <xsl:call-template name="last-part">
          <xsl:with-param name="name" select="substring-after($name, '.')"/>
        </xsl:call-template>
      </xsl:when>
      <xsl:otherwise><xsl:value-of select="$name"/></xsl:otherwise>
    </xsl:choose>
  </xsl:template>

  <!-- Why the current component is taken for a connector, or nothing if it is not. -->
  <xsl:template name="connector-evidence">
    <xsl:variable name="type"><xsl:call-template name="find-type"/></xsl:variable>
    <xsl:variable name="parts" select="concat('.', @type)"/>
    <xsl:choose>
      <xsl:when test="starts-with($type, 'connector ')">its type</xsl:when>
      <xsl:when test="key('connected', concat(generate-id(..), ' ', @ident, ' true'))">a connection</xsl:when>
      <xsl:when test="string($type)"/>
      <xsl:when test="contains($parts, '.Interfaces.') or contains($parts, '.Connectors.')">
        <xsl:text>the name of its type (a guess)</xsl:text>
      </xsl:when>
    </xsl:choose>
  </xsl:template>
</xsl:stylesheet>
