<?xml version="1.0" encoding="UTF-8"?>
<!-- Prints classes and their members.

     Siblings are reached only as `*[1]/self::name`, and no pattern has a predicate. In libxslt
     any other form visits all the siblings, which makes a long class quadratic. -->
<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform">

  <!-- Lines and sections -->

  <xsl:template match="*" mode="line">
    <xsl:call-template name="margin"/>
    <xsl:apply-templates select="."/>
    <xsl:text>;&#10;</xsl:text>
  </xsl:template>

  <xsl:template match="section" mode="line"/>

  <xsl:template name="margin">
    <xsl:call-template name="class-margin"/>
    <xsl:for-each select="ancestor::*[self::equ_then or self::equ_else or self::equ_for
        or self::alg_then or self::alg_else or self::alg_for or self::alg_while]">
      <xsl:text>  </xsl:text>
    </xsl:for-each>
  </xsl:template>

  <xsl:template name="class-margin">
    <xsl:for-each select="ancestor::definition"><xsl:text>  </xsl:text></xsl:for-each>
  </xsl:template>

  <!-- A member of a class, after the keyword of its section if it opens one. -->
  <xsl:template match="*" mode="member">
    <xsl:variable name="section"><xsl:apply-templates select="." mode="section"/></xsl:variable>
    <xsl:variable name="open"><xsl:call-template name="open-section"/></xsl:variable>
    <xsl:if test="self::section or string($section) != string($open)">
      <xsl:variable name="margin"><xsl:call-template name="class-margin"/></xsl:variable>
      <xsl:value-of select="concat(substring($margin, 3), $section, '&#10;')"/>
    </xsl:if>
    <xsl:apply-templates select="." mode="line"/>
  </xsl:template>

  <xsl:template match="annotation | external" mode="member">
    <xsl:apply-templates select="." mode="line"/>
  </xsl:template>

  <xsl:template match="extended_class | string_comment | constrain" mode="member"/>

  <xsl:template name="open-section">
    <xsl:variable name="previous" select="preceding-sibling::*[1]"/>
    <xsl:if test="not($previous)">public</xsl:if>
    <xsl:apply-templates select="$previous" mode="section"/>
  </xsl:template>

  <xsl:template match="*" mode="section">
    <xsl:choose>
      <xsl:when test="@visibility = 'protected'">protected</xsl:when>
      <xsl:otherwise>public</xsl:otherwise>
    </xsl:choose>
  </xsl:template>

  <xsl:template match="equation | algorithm" mode="section">
    <xsl:apply-templates select="@initial" mode="flag"/>
    <xsl:value-of select="name()"/>
  </xsl:template>

  <xsl:template match="section" mode="section">
    <xsl:apply-templates select="@initial" mode="flag"/>
    <xsl:value-of select="@kind"/>
  </xsl:template>

  <xsl:template match="annotation | external" mode="section">
    <xsl:call-template name="open-section"/>
  </xsl:template>

  <!-- Prefixes. Attributes have no order, so each is asked for by name. -->

  <xsl:template match="@*" mode="flag">
    <xsl:if test=". = 'true'"><xsl:value-of select="concat(name(), ' ')"/></xsl:if>
  </xsl:template>

  <xsl:template match="@*" mode="word">
    <xsl:choose>
      <xsl:when test=". = 'innerouter'">inner outer </xsl:when>
      <xsl:otherwise><xsl:value-of select="concat(., ' ')"/></xsl:otherwise>
    </xsl:choose>
  </xsl:template>

  <xsl:template name="element-prefixes">
    <xsl:apply-templates select="@redeclare" mode="flag"/>
    <xsl:apply-templates select="@final" mode="flag"/>
    <xsl:apply-templates select="@innerouter" mode="word"/>
    <xsl:apply-templates select="@replaceable" mode="flag"/>
  </xsl:template>

  <xsl:template name="type-prefixes">
    <xsl:apply-templates select="@flow | @stream" mode="flag"/>
    <xsl:apply-templates select="@variability" mode="word"/>
    <xsl:apply-templates select="@direction" mode="word"/>
  </xsl:template>

  <xsl:template name="class-kind">
    <xsl:call-template name="element-prefixes"/>
    <xsl:apply-templates select="@encapsulated" mode="flag"/>
    <xsl:apply-templates select="@partial" mode="flag"/>
    <xsl:apply-templates select="@expandable" mode="flag"/>
    <xsl:apply-templates select="@purity" mode="word"/>
    <xsl:apply-templates select="@operator" mode="flag"/>
    <xsl:value-of select="@restriction"/>
  </xsl:template>

  <!-- Classes -->

  <xsl:template match="definition">
    <xsl:variable name="short" select="derived | enumeration | pder"/>
    <xsl:call-template name="class-kind"/>
    <xsl:if test="extended_class"> extends</xsl:if>
    <xsl:value-of select="concat(' ', @ident)"/>
    <xsl:choose>
      <xsl:when test="$short">
        <xsl:text> = </xsl:text>
        <xsl:apply-templates select="$short"/>
        <xsl:apply-templates select="@string_comment"/>
        <xsl:apply-templates select="$short/comment"/>
      </xsl:when>
      <xsl:otherwise>
        <xsl:apply-templates select="extended_class" mode="optional-arguments"/>
        <xsl:apply-templates select="@string_comment | string_comment"/>
        <xsl:text>&#10;</xsl:text>
        <xsl:apply-templates select="*" mode="member"/>
        <xsl:call-template name="margin"/>
        <xsl:value-of select="concat('end ', @ident)"/>
      </xsl:otherwise>
    </xsl:choose>
    <xsl:apply-templates select="constrain"/>
  </xsl:template>

  <xsl:template match="@string_comment | @language_specification">
    <xsl:text> </xsl:text>
    <xsl:call-template name="quote"><xsl:with-param name="text" select="."/></xsl:call-template>
  </xsl:template>

  <xsl:template match="derived">
    <xsl:call-template name="type-prefixes"/>
    <xsl:value-of select="@type"/>
    <xsl:apply-templates select="array_subscripts"/>
    <xsl:apply-templates select="." mode="optional-arguments"/>
  </xsl:template>

  <xsl:template match="enumeration">
    <xsl:text>enumeration(</xsl:text>
    <xsl:if test="@colon = 'true'">:</xsl:if>
    <xsl:apply-templates select="enumeration_literal" mode="item"/>
    <xsl:text>)</xsl:text>
  </xsl:template>

  <xsl:template match="pder">
    <xsl:value-of select="concat('der(', @type, ', ')"/>
    <xsl:apply-templates select="variables/pder_var" mode="item"/>
    <xsl:text>)</xsl:text>
  </xsl:template>

  <xsl:template match="enumeration_literal | pder_var | imported_name">
    <xsl:value-of select="@ident"/>
    <xsl:apply-templates select="comment"/>
  </xsl:template>

  <!-- Components -->

  <xsl:template match="component">
    <xsl:call-template name="component-type"/>
    <xsl:call-template name="component-declaration"/>
    <xsl:apply-templates select="constrain"/>
  </xsl:template>

  <xsl:template match="component" mode="line">
    <xsl:variable name="own"><xsl:apply-templates select="." mode="shared"/></xsl:variable>
    <xsl:variable name="previous">
      <xsl:apply-templates select="preceding-sibling::*[1]/self::component" mode="shared"/>
    </xsl:variable>
    <xsl:variable name="next">
      <xsl:apply-templates select="following-sibling::*[1]/self::component" mode="shared"/>
    </xsl:variable>
    <xsl:if test="not(@list and string($own) = string($previous))">
      <xsl:call-template name="margin"/>
      <xsl:call-template name="component-type"/>
    </xsl:if>
    <xsl:call-template name="component-declaration"/>
    <xsl:choose>
      <xsl:when test="@list and string($own) = string($next)">,</xsl:when>
      <xsl:otherwise>
        <xsl:apply-templates select="constrain"/>
        <xsl:text>;&#10;</xsl:text>
      </xsl:otherwise>
    </xsl:choose>
  </xsl:template>

  <!-- All that `a` and `b` must agree in to be printed as `Real a, b`. -->
  <xsl:template match="component" mode="shared">
    <xsl:if test="@list">
      <xsl:value-of select="concat(@list, ' ', @visibility = 'protected', ' ')"/>
      <xsl:call-template name="component-type"/>
      <xsl:apply-templates select="constrain"/>
    </xsl:if>
  </xsl:template>

  <xsl:template name="component-type">
    <xsl:call-template name="element-prefixes"/>
    <xsl:call-template name="type-prefixes"/>
    <xsl:value-of select="@type"/>
    <xsl:apply-templates select="type_array_subscripts"/>
  </xsl:template>

  <xsl:template name="component-declaration">
    <xsl:value-of select="concat(' ', @ident)"/>
    <xsl:apply-templates select="*[not(self::type_array_subscripts or self::constrain)]"/>
  </xsl:template>

  <xsl:template match="conditional">
    <xsl:text> if </xsl:text>
    <xsl:apply-templates select="*"/>
  </xsl:template>

  <!-- The other members -->

  <xsl:template match="extends | constrainedby">
    <xsl:value-of select="concat(name(), ' ', @type)"/>
    <xsl:apply-templates select="." mode="optional-arguments"/>
    <xsl:apply-templates select="annotation" mode="trailing"/>
  </xsl:template>

  <xsl:template match="constrain">
    <xsl:text> </xsl:text>
    <xsl:apply-templates select="*"/>
  </xsl:template>

  <xsl:template match="import">
    <xsl:text>import </xsl:text>
    <xsl:apply-templates select="*"/>
  </xsl:template>

  <xsl:template match="qualified_import"><xsl:value-of select="@name"/></xsl:template>

  <xsl:template match="unqualified_import"><xsl:value-of select="@name"/>.*</xsl:template>

  <xsl:template match="named_import">
    <xsl:value-of select="concat(@ident, ' = ', @name)"/>
  </xsl:template>

  <xsl:template match="multiple_import">
    <xsl:value-of select="concat(@name, '.{')"/>
    <xsl:apply-templates select="*" mode="item"/>
    <xsl:text>}</xsl:text>
  </xsl:template>

  <xsl:template match="external">
    <xsl:text>external</xsl:text>
    <xsl:apply-templates select="@language_specification"/>
    <xsl:apply-templates select="external_equal"/>
    <xsl:if test="@ident">
      <xsl:value-of select="concat(' ', @ident, '(')"/>
      <xsl:apply-templates select="expression_list"/>
      <xsl:text>)</xsl:text>
    </xsl:if>
    <xsl:apply-templates select="annotation" mode="trailing"/>
  </xsl:template>

  <xsl:template match="external_equal">
    <xsl:text> </xsl:text>
    <xsl:apply-templates select="*" mode="bare"/>
    <xsl:text> =</xsl:text>
  </xsl:template>
</xsl:stylesheet>
